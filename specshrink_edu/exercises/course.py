"""A lesson's questions and its list of steps, which are written in ``lessons/NN.toml``."""

from __future__ import annotations

import tomllib
from html import escape
from pathlib import Path

import ipywidgets as widgets

from . import progress
from .panel import show_panel
from .progress import Steps
from .question import Question

_FOLDER = Path(__file__).with_name("lessons")


class Lesson:
    """Asks the questions of lesson ``number``, and shows how far the learner has come."""

    def __init__(self, number: int) -> None:
        self.number = f"{number:02}"
        path = _FOLDER / f"{self.number}.toml"
        if not path.is_file():
            raise ValueError(f"The course has no lesson {number!r}.")
        plan = tomllib.loads(path.read_text(encoding="utf-8"))
        self.title = f"{self.number} · {plan['title']}"
        predictions, quiz = plan.get("predict", {}), plan.get("quiz", {})
        headings = dict.fromkeys(predictions, "Predict")
        headings |= {name: f"Question {i}" for i, name in enumerate(quiz, start=1)}
        self.questions = {
            name: Question(self.number, name, headings[name], **fields)
            for name, fields in (predictions | quiz).items()
        }
        self._quiz = list(quiz)
        self._steps = {
            "Prediction": [name for name in predictions if not self.questions[name].further],
            "Exercise": plan.get("exercises", []),
            "Quiz question": self._quiz,
        }

    def predict(self, name: str) -> None:
        """Ask for a prediction about the picture that follows."""
        if name not in self.questions:
            known = ", ".join(map(repr, self.questions))
            raise ValueError(f"Lesson {self.number} has no question {name!r}; it has {known}.")
        self.questions[name].show()

    def quiz(self) -> None:
        """Ask the closing questions."""
        for name in self._quiz:
            self.questions[name].show()

    def progress(self, course: bool = False) -> None:
        """Show what is done and what comes next, in this lesson or in the whole ``course``."""
        page, name = widgets.HTML(), "course" if course else self.number

        def refresh() -> None:
            page.value = _course_table(progress.done()) if course else self._table(progress.done())
            if progress.unsaved():
                page.value += (
                    f"<div>{progress.FILE_NAME} cannot be written in this folder, so your latest "
                    "steps will be forgotten when the kernel stops.</div>"
                )

        refresh()
        progress.watchers[name] = refresh
        still = "Run this cell in Jupyter to see what you have done, and what comes next."
        show_panel("progress", name, [page], f"<p><i>{still}</i></p>", still)

    def _marks(self, done: Steps) -> dict[str, bool]:
        """Return whether each step is done, by its label."""
        return {
            f"{kind} {i}": (self.number, name) in done
            for kind, names in self._steps.items()
            for i, name in enumerate(names, start=1)
        }

    def _table(self, done: Steps) -> str:
        rows = {
            f"{kind}s": [(self.number, name) in done for name in names]
            for kind, names in self._steps.items()
            if names
        }
        left = [label.lower() for label, is_done in self._marks(done).items() if not is_done]
        later = [lesson.title for lesson in _course() if lesson.number > self.number]
        state = f"Next: {left[0]}." if left else "✓ Lesson complete."
        return _table(rows, state + "".join(f" Then on to lesson {title}." for title in later[:1]))


def _course() -> list[Lesson]:
    return [Lesson(int(path.stem)) for path in sorted(_FOLDER.glob("*.toml"))]


def _course_table(done: Steps) -> str:
    rows = {lesson.title: list(lesson._marks(done).values()) for lesson in _course()}
    left = [title for title, marks in rows.items() if not all(marks)]
    return _table(rows, f"Next: lesson {left[0]}." if left else "✓ Course complete.")


def _table(rows: dict[str, list[bool]], conclusion: str) -> str:
    cells = "".join(
        f'<tr><th scope="row">{escape(label)}</th><td>{sum(marks)} of {len(marks)}</td>'
        f'<td aria-hidden="true">{" ".join("●" if mark else "○" for mark in marks)}</td></tr>'
        for label, marks in rows.items()
    )
    return f"<table>{cells}</table><div><b>{escape(conclusion)}</b></div>"
