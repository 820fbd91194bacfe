"""The shape of the drift, learnt from the lot. Readings and limits go in; each unit's projected life comes out.

- grid: the readings as a table of units by readouts, on one scale.
- curve: the forms of the master curve, and the ways to continue it.
- model: the readings as one such curve, each unit on its own clock, plus errors that units share.
- fit: the fit of that model for one form.
- shared_errors: the size of those errors, and any step in all units at once.
- selection: the forms that the readings allow.
- trend: whether the readings drift at all.
- lives: the units' lives along a fitted curve, and how uncertain they are.
- latest_trend: the units that have lately left the curve.
- own_scale: units that differ in how far they drift, and not in how fast.
- projection: the choice between a named path and the curve, with every continuation that the bounds must span.
"""
