"""Example plans, their data, and plan templates."""
