"""The sections of a lot's page, each built from the blocks in `relpipe.report.blocks`."""
