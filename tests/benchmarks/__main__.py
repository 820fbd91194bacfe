"""Run the benchmarks and print a Markdown table for each: `python -m tests.benchmarks [NAME...]`.

With no name, every `bench_*` module runs. The `study_*` modules take long, and run only when named.
"""

import importlib
import os
import platform
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent


def run(name):
    print(f"\n### {name}\n\n| What | Measured | Target | Met |\n|---|---|---|---|", flush=True)
    missed = 0
    for figure in importlib.import_module(f"tests.benchmarks.{name}").measure():
        met = "" if figure.met is None else "yes" if figure.met else "**no**"
        print(f"| {figure.what} | {figure.measured} | {figure.target} | {met} |", flush=True)
        missed += met == "**no**"
    return missed


def main(wanted):
    known = sorted(path.stem for pattern in ("bench_*.py", "study_*.py") for path in HERE.glob(pattern))
    names = [name if name in known else f"bench_{name}" for name in wanted]
    names = names or [name for name in known if name.startswith("bench_")]
    if not set(names) <= set(known):
        sys.exit(f"Choose from {', '.join(known)}")
    if len(names) == 1:
        return 1 if run(names[0]) else 0
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    sys.stdout.flush()
    # A process for each, so that one's memory and imports do not colour the next.
    return max(subprocess.call([sys.executable, "-m", "tests.benchmarks", name]) for name in names)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
