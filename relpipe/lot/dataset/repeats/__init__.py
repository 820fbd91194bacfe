"""Keeps apart, or chooses among, the readings of one unit at one age. It averages only where the plan says so.

conditions the columns that are headed as a planned stress, but give the condition of each measurement
gather     every reading of one series, with its age and its place in the files
labels     the columns, files or sheets that tell repeated readings apart
counters   the columns that only count retests
units      a name for each of several units that share one
choice     the reading that is judged at each age
questions  the findings, the assumption, and the other choices under which a verdict must hold
"""
