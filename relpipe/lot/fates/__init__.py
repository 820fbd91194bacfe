"""A lot's dataset and its units' outcomes go in, and every table, column and note of its files gets a fate.

Whatever the other stages did not use is harmless by a rule, ignored by the plan, or unexplained. What is
unexplained and could change the verdict is a blocker.

explain        runs the steps below
known_units    the lot's units: which have failed, which are excluded, and which a text names
placed_tables  the unit and the age of each row, and the columns that were used
cells          one column's cells: failure words, and the pattern of the rest
columns        each leftover column, over all the files that have it
labels         whether the outcomes differ by a column that is otherwise harmless
notes          text that belongs to no unit's row
unused_tables  sheets and files that gave no reading
plan_choices   what the plan's ignore, sheets and where left out
what_was_read  the record of each file, for the report
inspection     the same for one file with no plan, for `relpipe inspect`
frames         the same for the columns of a DataFrame that `fit_degradation` does not use
"""
