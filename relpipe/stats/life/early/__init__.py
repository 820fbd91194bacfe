"""Early failures that one distribution does not describe. A fit goes in; a test, or wider bounds, come out.

- spacings: tests whether the earliest lives are too early for one population.
- dead: life when some units count as failed from the start.
- mixture: bounds that hold under two populations as well as under one.
"""
