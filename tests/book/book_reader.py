"""Build the book, and read it from disk in Chromium."""

import base64
import io
import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import nbformat
import numpy as np
from jupyter_process import PATIENCE
from livebook import pages, states
from livebook.phone import restack
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
LESSONS = sorted(ROOT.glob("notebooks/[0-9][0-9]_*.ipynb"))
DESKTOP = {"viewport": {"width": 1366, "height": 768}}
PHONE = {"viewport": {"width": 390, "height": 844}, "is_mobile": True, "has_touch": True}
VISIBLE = 48  # a difference, out of 255, in any of a pixel's colours


def build(book, *options):
    """Run the documented command, and return what it printed."""
    command = [sys.executable, "-m", "sphinx", "-W", "-c", "docs", *options, ".", book]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def page_of(book, source):
    return book / source.relative_to(ROOT).with_suffix(".html")


def outputs(lesson):
    cells = [
        c for c in nbformat.read(lesson, 4).cells if "jupyter" not in c.metadata.get("tags", [])
    ]
    return [output for cell in cells for output in cell.get("outputs", [])]


def recordings(lesson, most=states.MOST_SETTINGS):
    return [job for output in outputs(lesson) if (job := pages.recording(output, most))]


@contextmanager
def reading(browser, path, **device):
    """Open a page with no network, and fail on any error that it raises."""
    with browser.new_context(offline=True, **DESKTOP | device) as context:
        page, errors = context.new_page(), []
        page.set_default_timeout(1000 * PATIENCE)
        page.on("pageerror", lambda error: errors.append(error.stack))
        page.on("requestfailed", lambda request: errors.append(f"{request.failure} {request.url}"))
        page.goto(path.as_uri())
        page.evaluate("window.MathJax?.startup?.promise?.then(() => null)")
        yield page
        assert [error for error in errors if "ERR_ABORTED" not in error] == []


def open_folds(page):
    page.evaluate("for (const fold of document.querySelectorAll('details')) fold.open = true")


def wake(page):
    """Scroll to each explorer in turn, and return them."""
    open_folds(page)
    roots = page.locator(".ss-explorer").all()
    for root in roots:
        root.evaluate("root => root.scrollIntoView({behavior: 'instant'})")
        root.locator("canvas").wait_for()
    return roots


_MOVE = """(root, positions) => positions.forEach((position, i) => {
    const input = root.querySelectorAll(".ss-controls :is(input, select, button)")[i];
    if (input.type === "button") {
        const at = () => +(root.innerText.match(/: (\\d+) of the book/)?.[1] ?? 0);
        if (position === (input.position ?? 0)) return;
        do input.click(); while (at() !== position + 1);
        input.position = position;
    } else if (input.type === "checkbox") {
        if (input.checked !== (position === 1)) input.click();
    } else {
        input[input.type === "range" ? "value" : "selectedIndex"] = position;
        input.dispatchEvent(new Event("input"));
    }
})"""

_CHECKSUM = """canvas => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return new Int32Array(data.buffer).reduce((sum, pixel) => (31 * sum + pixel) | 0);
}"""


class Live:
    """An explorer on a page, beside the same explorer in matplotlib."""

    def __init__(self, root, job):
        self.root, self.job = root, job
        self.explorer = job.explorer()
        grid = states.choose(self.explorer, job.most)
        self.values = {name: list(grid[name].values()) for name in self.explorer._controls}

    def move(self, setting):
        self.root.evaluate(_MOVE, [each.index(setting[name]) for name, each in self.values.items()])

    def sample(self, rng):
        return {name: each[rng.integers(len(each))] for name, each in self.values.items()}

    def sentence(self):
        return self.root.locator(".ss-sentence").text_content()

    def checksum(self):
        return self.root.locator("canvas").evaluate(_CHECKSUM)

    def image(self):
        url = self.root.locator("canvas").evaluate("canvas => canvas.toDataURL()")
        return Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2])))

    def lay_out(self, phone):
        """Show the picture at matplotlib's own size, so that the two have the same pixels."""
        if phone:
            self.explorer = self.job.explorer()
            restack(self.explorer._canvas.figure)
            self.explorer._canvas.invalidate()
        self.root.page.set_viewport_size((PHONE if phone else DESKTOP)["viewport"])
        width, canvas = round(self.explorer._canvas.figure.bbox.width), self.root.locator("canvas")
        canvas.evaluate(f"canvas => canvas.style.width = '{width // 2}px'")
        canvas.and_(self.root.locator(f"[width='{width}']")).wait_for()

    def differences(self, setting):
        """Return which of the page's pixels differ visibly from matplotlib's, in one setting."""
        self.move(setting)
        twin = states.twin(self.explorer)
        twin.set(**setting)
        own_words = re.sub(r" \([^(]* of the book’s \d+\.\)$", "", self.sentence())
        assert own_words == twin._sentence, (self.job.name, setting)
        return differ(self.image(), Image.fromarray(twin._canvas.pixels()))


def is_cut(image):
    """Say whether ink reaches an edge of a picture, as a label that has no room does."""
    ink = np.asarray(image.convert("L")) < 255 - VISIBLE
    return ink[[0, -1]].any() or ink[:, [0, -1]].any()


def differ(first, second):
    a, b = (np.asarray(image.convert("RGB").reduce(2), int) for image in (first, second))
    return np.abs(a - b).max(axis=-1) > VISIBLE
