"""YAML to a frozen, validated Plan."""
