"""Provide the `relpipe` command: arguments go in; terminal text or JSON, and an exit code, come out.

Commands import their work inside their bodies, so that `--help` stays quick.

- main: the entry point, which gathers the commands and turns errors into messages.
- lots: `demo`, `init`, `new`, `check` and `analyze`.
- pipeline: `run`, `rebuild`, `serve`, `status` and `verify`.
- inspect: `inspect`, which shows how a file is read.
- warehouse: `sql` and `retract`.
- calc/: the calculators under `calc`.
- common, progress, summary: shared options and printing, progress bars, and a lot's result in brief.
"""
