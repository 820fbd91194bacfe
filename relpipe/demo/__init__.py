"""The example workspace."""
