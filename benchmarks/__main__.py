"""Measure the table in docs/performance.md: ``python benchmarks [PART ...]``."""

import argparse
import importlib
import os
import platform
import sys
from pathlib import Path

PARTS = sorted(
    path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py")
)

# Before NumPy loads. Servers and kernels inherit these.
for library in ("OPENBLAS", "OMP", "MKL"):
    os.environ[f"{library}_NUM_THREADS"] = "1"
os.environ["VECLIB_MAXIMUM_THREADS"] = "1"
sys.path += [str(Path(__file__).resolve().parents[1] / path) for path in ("tests", "tests/browser")]

parser = argparse.ArgumentParser(prog="python benchmarks", description=__doc__)
parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
parts = parser.parse_args().parts or PARTS
if unknown := set(parts) - set(PARTS):
    parser.error(f"there is no part called {unknown.pop()}; choose from {', '.join(PARTS)}")

print(f"{platform.platform()}, Python {platform.python_version()}, {os.cpu_count()} cores\n")
print("| Work | Against | Target | Measured | Met |\n|---|---|---|---|---|")
for part in parts:
    for *cells, met in importlib.import_module(f"bench_{part}").rows():
        verdict = {True: "yes", False: "**missed**", None: ""}[None if met is None else bool(met)]
        print("|", " | ".join([*cells, verdict]), "|", flush=True)
