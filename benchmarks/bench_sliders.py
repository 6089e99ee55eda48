"""From a key press on a control to the new pixels, in JupyterLab, for every explorer."""

import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from course_contents import EXPLORERS
from jupyter_process import chromium, jupyter_server
from lab_page import Lab, lab_tab
from measuring import Row
from playwright.sync_api import Browser
from toy_lesson import write_notebook

HERE = Path(__file__).resolve().parent
ROUNDS = 3
# Each cell empties the caches first, so that every setting is computed afresh.
SETUP = f"""
import sys
sys.path.append({str(HERE)!r})
from importlib import import_module
import through_interact
from matplotlib_inline.backend_inline import set_matplotlib_formats

def fresh(name):
    module, kind = name.split(".")
    kind = getattr(import_module(f"specshrink_edu.explorers.{{module}}"), kind)
    for module in [m for key, m in sys.modules.items() if key.startswith("specshrink_edu.")]:
        for member in list(vars(module).values()):
            getattr(member, "cache_clear", lambda: None)()
    return kind
"""


def moves(lab: Lab, code: str, selector: str) -> np.ndarray:
    """Run `code` as the only cell, and return a row (is it a button, ms) for each move."""
    set_source = "code => probe.panel().content.widgets[0].model.sharedModel.setSource(code)"
    lab.page.evaluate(set_source, code)
    lab.run()
    lab.page.locator(f"{selector} img").wait_for()
    lab.settle()
    return np.array(lab.page.locator(selector).evaluate((HERE / "time_controls.js").read_text()))


def measure(lab: Lab, name: str) -> list[float]:
    """Return our median and slowest move, then interact's median at two sharpnesses."""
    ours = np.median(
        [moves(lab, f"fresh({name!r})().show()", ".ss-explorer") for _ in range(ROUNDS)], axis=0
    )
    result = [np.median(ours[ours[:, 0] == 0, 1]), ours[:, 1].max()]
    for kind in ("retina", "png"):
        code = f"set_matplotlib_formats({kind!r}); through_interact.show(fresh({name!r}))"
        result.append(np.median(moves(lab, code, ".usual-way")[:, 1]))
    report = "  {}: median {:.0f} ms, slowest {:.0f}; interact {:.0f}, or {:.0f} at half sharpness"
    print(report.format(name, *result), file=sys.stderr)
    return result


@contextmanager
def timing_notebook() -> Iterator[tuple[Browser, Lab]]:
    """Open a notebook of one empty cell, whose kernel has run SETUP."""
    with tempfile.TemporaryDirectory() as folder:
        write_notebook(Path(folder, "timing.ipynb"), "", SETUP)
        with (
            jupyter_server(folder) as server,
            chromium() as browser,
            lab_tab(browser, server) as lab,
        ):
            lab.open("timing.ipynb")
            lab.run()
            lab.page.evaluate("probe.panel().model.sharedModel.deleteCell(0)")
            yield browser, lab


def rows() -> Iterator[Row]:
    with timing_notebook() as (_, lab):
        ours, slowest, *usual = np.array([measure(lab, name) for name in EXPLORERS]).T
    work, typical = f"Control to pixels in JupyterLab, {len(ours)} explorers", np.median(ours)
    for against, theirs in zip(["as sharp as ours", "at its default"], usual, strict=True):
        gain = np.median(theirs / ours)
        measured = f"{gain:.2f}× faster ({typical:.0f} ms against {np.median(theirs):.0f} ms)"
        yield work, f"`interact` with inline pyplot, {against}", "5× faster", measured, gain >= 5
        work = "The same"
    yield (
        "The slowest setting of any explorer",
        "the median explorer",
        "at most 3×",
        f"{slowest.max() / typical:.1f}× the time ({slowest.max():.0f} ms)",
        slowest.max() <= 3 * typical,
    )
