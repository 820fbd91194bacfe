"""Lay out charts as inline SVG whose text stays text, at one size on any screen.

Arrays of numbers go in, and geometry for the templates to print comes out. Nothing here knows of lots.

    thinning  picks fewer points with the same extremes
    ticks     chooses round numbers for an axis
    axes      builds linear, log, Arrhenius, probability and clock axes
    chart     places lines, bands, symbols and labels on two axes
    ranges    places estimates and their bounds along one line
"""
