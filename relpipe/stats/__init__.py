"""The statistics: arrays go in, and frozen results come out. Nothing here reads a file, prints or plots.

Shared by the rest:
- estimate: `Estimate`, the other common result types, and the names of array types.
- arguments: checks of a calculator's arguments.
- laws, stated_laws: the table of acceleration laws, and its entries as a plan writes them.
- conditions: each leg's stresses, and time on test as age at use.

In the order that a lot meets them:
- columns/: a column of unknown meaning is found to be clutter, or to single out some units.
- exposure/: a chamber log becomes the hours or cycles that the units received.
- degradation/: readings become failure times, or a model of their drift.
- life/: failure and survival times become a life distribution with confidence bounds.
- sequential, break_even: the confidence that an early verdict needs, and the value at which a pass is lost.
- screening/: early failures become a stress screen or a burn-in.
- planning/: the calculators that size a test, and how much more testing would settle a verdict.
"""
