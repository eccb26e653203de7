"""`make bench`, or `make bench ARGS="engine browser load"` for some of it. docs/benchmarks.md has the method."""

import importlib
import os
import platform
import sys

PARTS = ("engine", "browser", "load")

print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
print("| Measure | Result | Baseline | Target | Met |\n|---|---|---|---|---|")
for part in sys.argv[1:] or PARTS:
    for row in importlib.import_module(f"benchmarks.{part}").measure():
        print(f"| {' | '.join(row[:-1])} | {'yes' if row.met else 'NO'} |", flush=True)
