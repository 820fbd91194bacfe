"""A lab that extends relpipe as the manual of 1.0.0 says, and uses only the command line and `relpipe.analyze`."""

import os
import subprocess
import sys

PLAN = """
lot: L1
title: Simulated relays
life: {distribution: exponential}
requirement: {b10: 1}
"""
LIVES = "unit,time,status\nA,100,failed\nB,300,failed\nC,600,censored\n"


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def command(folder, *words, packages=None):
    """Run relpipe in a process of its own, in which the distributions in `packages` are installed."""
    paths = os.pathsep.join(map(str, filter(None, (packages, os.environ.get("PYTHONPATH")))))
    return subprocess.run(
        [sys.executable, "-m", "relpipe", *words],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": paths, "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
