"""Degradation: failure criteria, paths, and models of how readings drift."""
