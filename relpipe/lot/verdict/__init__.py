"""Judge a lot against its requirement: pass, fail or inconclusive.

The plan, the units' outcomes, the life at use and the findings so far go in, and a `Verdict` comes out.

judge        gives the verdict, and lets any blocker hold back a pass; `judge` is the way in
evidence     holds the verdict against the outcomes that were seen, with no distribution assumed
dead_units   counts the units that were dead at the start against the requirement
survive      judges a requirement to survive a time on test, by counting units
next_steps   says what would settle an inconclusive verdict
influence    finds single failures on which the verdict depends
sensitivity  repeats a degradation analysis with other paths, methods, horizons and distributions

These check a pass or a fail by bounds, and `lot/analysis.py` lists the checks:

judged_lot      holds what a verdict rests on, and judges it again with one thing changed
repeated_looks  asks for stronger evidence before a test's planned end
rejected_law    judges the mildest legs alone when the legs reject the acceleration law
stated_model    tries the default analysis when the readings contradict the plan's path or method
lost_units      counts the units that left the record as failures
margins         finds how far each untested assumption may be wrong before a pass is lost
"""
