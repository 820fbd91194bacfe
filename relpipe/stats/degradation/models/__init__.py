"""Models of all of a lot's readings at once. A `ModelInput` goes in; a `ModelFit` of Monte Carlo draws comes out.

- trend: the least-squares mean path, from which the mixed and destructive models start.
- mixed, lognormal: a random intercept and a normal or lognormal rate for each unit.
- pooled: Nelson's regression, with one scatter for all readings.
- process: Wiener and gamma processes.
- destructive: one reading of each unit.
- tm21: the IES TM-21 projection of lumen maintenance.
"""
