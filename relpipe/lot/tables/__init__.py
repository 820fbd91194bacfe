"""Interprets stored tables under a plan. A `Table` and the plan's `columns:` give `Readings` or a `LifeTable`.

- sources: takes a lot's files in turn, and reports what could not be used
- selection: the sheets, columns and rows that the plan leaves out
- interpret: one table, as readings or as a life table
- read_points: the age that a sheet, file or folder is named for
- columns: finds columns by the plan's names or by their headers
- failure_remarks: results and remarks on a readout sheet that tell of a failure
- room: tells the room's air from a stress
- life/: the times, statuses and counts of a life table
- records: the types that come out
- names: matches a plan's names to those in files
"""
