"""Run All on each lesson, in a fresh kernel: the seconds and the kernel's peak memory."""

import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import nbformat
from measuring import Row
from nbclient import NotebookClient

from specshrink_edu.jupyter.lessons import lesson_paths

# Linux keeps the peak of the starting process in ru_maxrss; this figure is the kernel's own.
PEAK = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"


def run_all(lesson: Path) -> tuple[float, float]:
    notebook = nbformat.read(lesson, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(PEAK))
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        NotebookClient(notebook, resources={"metadata": {"path": folder}}).execute()
        duration = time.perf_counter() - start
    megabytes = int(notebook.cells[-1].outputs[0].text) * 1024 / 1e6
    print(f"  {lesson.stem}: {duration:.1f} s, {megabytes:.0f} MB", file=sys.stderr)
    return duration, megabytes


def rows() -> Iterator[Row]:
    durations, sizes = zip(*map(run_all, lesson_paths()), strict=True)
    yield (
        "Each lesson, Run All, kernel start included",
        "Binder's 1–2 GB",
        "under 500 MB; aim under 15 s",
        f"{min(sizes):.0f} to {max(sizes):.0f} MB; {min(durations):.0f} to {max(durations):.0f} s",
        max(sizes) < 500 and max(durations) < 15,
    )
