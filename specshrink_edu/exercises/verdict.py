"""A check's verdict, with its Hint and Solution buttons."""

from __future__ import annotations

from typing import TYPE_CHECKING

import ipywidgets as widgets

from .feedback import Feedback
from .panel import button, row, show_panel

if TYPE_CHECKING:
    from .checker import Exercise


def markdown(text: str) -> dict[str, str]:
    """Return the data of an output that shows Markdown."""
    return {"text/markdown": text, "text/plain": text}


def show_verdict(exercise: Exercise, feedback: Feedback, offer_solution: bool) -> None:
    """Display the feedback. Until the answer is right, the hints already taken stay in view."""
    page, stuck, solution_open = widgets.Output(), feedback.status != "correct", False

    def refresh() -> None:
        texts = [exercise._hints_so_far() * stuck, exercise._solution_text() * solution_open]
        page.outputs = tuple(
            {"output_type": "display_data", "data": markdown(text), "metadata": {}}
            for text in texts
            if text
        )
        taken, left = exercise._hints_given, len(exercise.hints) - exercise._hints_given
        hint.description = "No more hints" if not left else "Next hint" if taken else "Hint"
        solution.description = "Hide solution" if solution_open else "Solution"

    def take_hint() -> None:
        exercise._take_hint()
        refresh()

    def toggle_solution() -> None:
        nonlocal solution_open
        solution_open = not solution_open
        refresh()

    hint, solution = button("Hint", take_hint), button("Solution", toggle_solution)
    refresh()
    html = feedback._repr_html_()
    buttons = row([hint] * stuck + [solution] * offer_solution)
    parts = [widgets.HTML(html).add_class("ss-verdict"), buttons, page.add_class("ss-live")]
    show_panel("check", f"{exercise.lesson}.{exercise.name}", parts, html, repr(feedback))
