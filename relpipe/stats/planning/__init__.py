"""Test planning. Planning values go in; the size, length or precision of a test comes out.

- acceleration: the acceleration factor, and the test time that stands for a life.
- demonstration: the units, time or failures that demonstrate a reliability.
- rates: FIT and MTBF at a constant hazard.
- schedule: readout times, and the samples for destructive readouts.
- allocation, precision: what an accelerated test will determine, and how best to share its units among the legs.
- more_testing: how much more testing would settle an inconclusive lot.
"""
