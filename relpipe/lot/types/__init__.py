"""The frozen records that the stages of a lot's analysis hand to each other and to the report.

Ages and lives are in the plan's unit of time, unless a field says otherwise.

inputs       a lot's files, each leg's stress, and one unit's series of readings
failure_rule a plan's failure criterion, as limits
fates        what was read from a file
exposure     what a leg's chamber log showed
unit         the outcome of one unit
curves       a line to plot, with its confidence band
degradation  the paths and the model of one parameter
life         the life at use, with its checks and plots
verdict      the verdict, and how it changes with the choices of analysis
screening    the recommended screen
lot          the whole result, and its form in results.json
"""
