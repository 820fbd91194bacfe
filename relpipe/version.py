"""The release number, apart so that packaging and `--version` import nothing else."""

VERSION = "1.0.0"
