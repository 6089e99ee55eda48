"""Turn a stored lesson into its page: the outputs that were widgets become HTML that works."""

from __future__ import annotations

import base64
import hashlib
from collections.abc import Iterator
from html import escape
from importlib import import_module
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_raw_cell
from PIL import Image

from specshrink_edu.exercises import Lesson
from specshrink_edu.exercises.feedback import as_html
from specshrink_edu.exercises.question import LOCKED, REVEAL
from specshrink_edu.explorers.base import Explorer

from .jobs import Figures, Recording

FOLDER = "_live"
PHONE = "(max-width: 700px)"
_HOW = "[run the lessons in Jupyter](../docs/book.md#what-needs-jupyter)"
_WELCOME = (
    "In this book the sliders, questions, hints and solutions all work, and there is nothing to "
    f"run. To write code and have it checked, {_HOW}. "
    '<span class="ss-stacked">On this narrow screen a picture’s panels are stacked, so read '
    "“left” as “above”.</span>"
)
_NEEDS_KERNEL = {
    "check": f"To have your own code checked, {_HOW}. Here, write it on paper and compare.",
    "progress": f"The book keeps no record of your progress. For that, {_HOW}.",
    "explorer": f"This is only a picture, since the tool needs Python. To use it, {_HOW}.",
}


def mark(output: NotebookNode) -> dict:
    """Return what the course says about an output: its kind, its name and any settings."""
    return output.get("metadata", {}).get("specshrink_edu", {})


def recording(output: NotebookNode, most: int) -> Recording | None:
    """Return the job that makes an output live, if it is an explorer."""
    said = mark(output)
    if "module" not in said or not issubclass(_member(said["module"], said["explorer"]), Explorer):
        return None
    return Recording(said["module"], said["explorer"], dict(said["settings"]), most)


def figures(name: str, notebook: NotebookNode) -> Figures | None:
    """Return the job that redraws a lesson's static figures, if it has any."""
    cells = [cell for cell in notebook.cells if cell.cell_type == "code" and not _only_shows(cell)]
    counts = [sum(map(_is_figure, cell.outputs)) for cell in cells]
    while counts and not counts[-1]:
        counts.pop()
    sources = tuple(cell.source for cell in cells[: len(counts)])
    return Figures(name, sources, sum(counts)) if counts else None


def _member(module: str, name: str) -> Any:
    return getattr(import_module(module), name)


def _is_figure(output: NotebookNode) -> bool:
    return "image/png" in output.get("data", {}) and not mark(output)


def _only_shows(cell: NotebookNode) -> bool:
    """Say whether a cell is one line that calls up widgets, which a reader need not see."""
    return "\n" not in cell.source.strip() and any(map(mark, cell.outputs))


def _only_imports(cell: NotebookNode) -> bool:
    lines = filter(None, cell.source.splitlines())
    return all(line.startswith(("import ", "from ", "lesson = ")) for line in lines)


class Page:
    """A lesson's cells for the book. With ``most`` at 0, its pictures stay as they are stored."""

    def __init__(self, path: Path, notebook: NotebookNode, book: Path, most: int) -> None:
        self._notebook, self._book, self._most = notebook, book, most
        self._figures = figures(path.stem, notebook) if most else None
        self._n_figures = 0

    def cells(self) -> Iterator[NotebookNode]:
        kept = [c for c in self._notebook.cells if "jupyter" not in c.metadata.get("tags", [])]
        title, _, rest = kept[0].source.partition("\n")
        yield new_markdown_cell(f"{title}\n\n{_aside(_WELCOME)}\n{rest}")
        for cell in kept[1:]:
            yield from self._code(cell) if cell.cell_type == "code" else [cell]

    def _code(self, cell: NotebookNode) -> Iterator[NotebookNode]:
        if _only_imports(cell):
            yield new_markdown_cell(_aside(_fold("Imports", f"```python\n{cell.source}\n```")))
        elif not _only_shows(cell):
            yield cell
        ours = [output for output in cell.outputs if mark(output) or _is_figure(output)]
        cell.outputs[:] = [output for output in cell.outputs if output not in ours]
        for output in ours:
            yield from self._output(output)

    def _output(self, output: NotebookNode) -> Iterator[NotebookNode]:
        said, book = mark(output), self._book
        if "question" in said:
            yield _html(_question(said["question"], output.data["text/html"]))
        elif "check" in said:
            yield new_markdown_cell(f"{_aside(_NEEDS_KERNEL['check'])}\n{_help(said['check'])}")
        elif "progress" in said:
            yield new_markdown_cell(_aside(_NEEDS_KERNEL["progress"]))
        elif self._most and (job := recording(output, self._most)):
            yield _html(explorer(book, job.folder, _alt(output)))
        elif self._figures and _is_figure(output):
            phone = f"{self._figures.folder}/{self._n_figures}.png"
            self._n_figures += 1
            yield _html(_picture(book, _stored(book, output), phone, _alt(output)))
        elif "image/png" in output.data:
            image = f'<img src={_file(book, _stored(book, output))} alt="{_alt(output)}">'
            yield _html(f'<div class="ss-wide" tabindex="0">{image}</div>')
            if said:
                yield new_markdown_cell(_aside(_NEEDS_KERNEL["explorer"]))


def explorer(book: Path, folder: str, sentence: str) -> str:
    """Return an explorer as a still, which player.js brings to life."""
    return (
        f'<div class="ss-explorer" data-recording="../{FOLDER}/{folder}/recording.js">'
        f"{_picture(book, f'{folder}/wide.png', f'{folder}/phone.png', sentence)}"
        f'<p class="ss-sentence" role="status">{sentence}</p>'
        "<noscript><p>A still picture. With JavaScript it has controls.</p></noscript></div>"
    )


def _picture(book: Path, wide: str, phone: str, alt: str) -> str:
    return (
        f'<picture class="ss-picture"><source media="{PHONE}" srcset={_file(book, phone)}>'
        f'<img src={_file(book, wide)} alt="{alt}" loading="lazy"></picture>'
    )


def _file(book: Path, name: str) -> str:
    """Return a picture's address and its size, so that the page does not jump as it arrives."""
    with Image.open(book / FOLDER / name) as image:
        width, height = image.size
    return f'"../{FOLDER}/{name}" width="{width // 2}" height="{height // 2}"'


def _stored(book: Path, output: NotebookNode) -> str:
    """Copy a notebook's picture into the book, and return its name there."""
    png = base64.b64decode(output.data["image/png"])
    name = f"stored/{hashlib.sha256(png).hexdigest()[:12]}.png"
    (book / FOLDER / "stored").mkdir(exist_ok=True)
    (book / FOLDER / name).write_bytes(png)
    return name


def _alt(output: NotebookNode) -> str:
    return escape(output.metadata["image/png"]["alt"])


def _html(text: str) -> NotebookNode:
    return new_raw_cell(text, metadata={"format": "text/html"})


def _aside(markdown: str) -> str:
    return f'<div class="ss-aside">\n\n{markdown}\n\n</div>\n'


def _fold(summary: str, markdown: str) -> str:
    return f"<details><summary>{summary}</summary>\n\n{markdown}\n\n</details>\n"


def _help(name: str) -> str:
    """Return an exercise's hints, each folded inside the one before, and its solution."""
    lesson, _, name = name.partition(".")
    exercise = _member(f"specshrink_edu.exercises.lesson{lesson}", name)
    hints = ""
    for number, hint in reversed(list(enumerate(exercise.hints, start=1))):
        hints = _fold(f"Hint {number} of {len(exercise.hints)}", f"{hint}\n\n{hints}")
    return f"{hints}\n{_fold('Solution', exercise._solution_text())}"


def _question(name: str, without_script: str) -> str:
    lesson, _, name = name.partition(".")
    question = Lesson(int(lesson)).questions[name]
    options = "".join(
        f'<button type="button" data-verdict="{escape(question.verdict(option))}"'
        f"{' data-right' * (option == question.right)}>{as_html(option)}</button>"
        for option in question.options
    )
    reveal = (
        f'<button type="button" class="ss-reveal" data-locked="{LOCKED}" hidden>{REVEAL}</button>'
    )
    prompt = f"<b>{question.heading}.</b> {as_html(question.ask)}"
    return (
        f'<div class="ss-question"><noscript>{without_script}</noscript>'
        f'<fieldset hidden><legend>{prompt}</legend><div class="ss-options">{options}</div>'
        f'<div class="ss-verdict" role="status" tabindex="-1"></div>'
        f"{reveal * question.is_prediction}</fieldset></div>"
    )
