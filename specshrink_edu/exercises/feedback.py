"""The outcome of a check, and how it looks in a notebook."""

from __future__ import annotations

import html
from dataclasses import dataclass
from typing import Any, Literal

Status = Literal["correct", "unattempted", "wrong"]

_LOOKS = {
    "correct": ("✓ Correct.", "#009E73"),
    "unattempted": ("Not attempted yet.", "#8A8A8A"),
    "wrong": ("✗ Not yet.", "#D55E00"),
}


@dataclass(frozen=True, repr=False)
class Feedback:
    """A status and a sentence or two of plain text; `backticks` mark code."""

    status: Status
    message: str

    def __repr__(self) -> str:
        return f"{_LOOKS[self.status][0]} {self.message}".strip()

    def _repr_html_(self, **_: Any) -> str:
        heading, colour = _LOOKS[self.status]
        # The message can quote a learner's exception, so it is kept from HTML and from MathJax.
        pieces = html.escape(self.message).replace("$", "<span>$</span>").split("`")
        text = "".join(f"<code>{p}</code>" if i % 2 else p for i, p in enumerate(pieces))
        box = f"border-left: 4px solid {colour}; padding: 4px 10px; line-height: 1.5"
        return f'<div style="{box}"><b>{heading}</b> {text}</div>'
