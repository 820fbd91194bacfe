"""Recommend a screen or burn-in from a lot's early failures.

The plan's `screening` block, each leg's stress and the units' outcomes go in, and a `ScreenResult` comes out. The
formulas are in `relpipe.stats.screening`.

sample     chooses the units that the screen rests on, with their ages at its conditions
recommend  fits the weak units, and gives the screen's duration; `recommend_screen` is the way in
"""
