"""The release number, apart so that packaging and `--version` import nothing else."""

VERSION = "1.1.0.dev1"
FIRST_RELEASE = "1.0.0"
"""The release that made any report or record which names none."""
