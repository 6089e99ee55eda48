"""The live book: a move beside the same move in JupyterLab, its size, and its builds."""

import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from measuring import Row

ROOT = Path(__file__).resolve().parents[1]
sys.path += [str(ROOT / "docs"), str(ROOT / "tests/book")]

from bench_sliders import moves, timing_notebook  # noqa: E402
from book_reader import LESSONS, build, page_of, reading, recordings, wake  # noqa: E402

# The moves of time_controls.js. Reading a pixel back makes the browser finish painting.
MOVES = """async (root) => {
  const times = [];
  async function time(move) {
    await new Promise(requestAnimationFrame);
    const start = performance.now();
    move();
    root.querySelector("canvas").getContext("2d").getImageData(0, 0, 1, 1);
    times.push(performance.now() - start);
  }
  const set = (input, key, value) =>
    time(() => ((input[key] = value), input.dispatchEvent(new Event("input"))));
  root.scrollIntoView({ behavior: "instant" });
  for (const input of root.querySelectorAll(".ss-controls :is(input, select)")) {
    if (input.type === "range") {
      for (const value of [0, 1, input.max]) await set(input, "value", value);
    } else if (input.type === "checkbox") await time(() => input.click());
    else for (let k = 0; k < input.length; k++) await set(input, "selectedIndex", k);
  }
  return times;
}"""


def timed_build(book: Path) -> float:
    start = time.perf_counter()
    build(book)
    return time.perf_counter() - start


def move_rows(book: Path) -> Iterator[Row]:
    """Time each explorer in the book, and straight afterwards in JupyterLab."""
    ours, theirs = [], []
    with timing_notebook() as (browser, lab):
        for lesson in LESSONS:
            with reading(browser, page_of(book, lesson)) as page:
                ours += [np.median(root.evaluate(MOVES)) for root in wake(page)]
            for job in recordings(lesson):
                name = f"{job.module.rpartition('.')[2]}.{job.name}"
                times = moves(lab, f"fresh({name!r})(**{job.settings}).show()", ".ss-explorer")
                theirs.append(np.median(times[times[:, 0] == 0, 1]))
    yield (
        f"Control to pixels in the book, {len(ours)} explorers",
        "the same moves in JupyterLab",
        "16 ms",
        f"{np.median(ours):.1f} ms against {np.median(theirs):.0f} ms; slowest {max(ours):.1f} ms",
        np.median(ours) <= 16,
    )


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        book = Path(folder)
        first, second = timed_build(book), timed_build(book)
        sizes = [file.stat().st_size / 1e6 for file in book.glob("_live/*/recording.js")]
        yield from move_rows(book)
    measured = f"{sum(sizes):.1f} MB; the largest {max(sizes):.1f} MB"
    yield "The book's recordings", "", "under 25 MB", measured, sum(sizes) < 25
    measured = f"{second:.0f} s against {first:.0f} s"
    yield (
        "Building the book again, unchanged",
        "the first build",
        "under 60 s",
        measured,
        second < 60,
    )
