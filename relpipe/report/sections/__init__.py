"""Turn a `LotResult` into the parts of a lot's page, most of them built from `relpipe.report.blocks`.

headline     states the answer in one sentence, with a gauge
margins      says how far each assumption may be wrong before a pass is lost
key_figures  gives the few figures under the verdict
conditions   shows how the lot was tested, and what its chambers did
degradation  shows how each parameter drifted
life         shows life in use, and the acceleration
screening    shows the recommended screen
checks       shows the model checks, and the sensitivity to other choices
record       lists the units and the input files
what_was_read  shows how each file was understood
method       states the method and its formulas
cells        formats estimates and tests for the tables of the others
"""
