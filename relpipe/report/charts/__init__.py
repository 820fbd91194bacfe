"""Inline SVG charts whose text stays text, at one size on any screen."""
