"""The outcome of a check, and how it looks in a notebook."""

from __future__ import annotations

import html
from dataclasses import dataclass
from typing import Any, Literal

Status = Literal["correct", "unattempted", "wrong"]

_HEADINGS = {"correct": "✓ Correct.", "unattempted": "Not attempted yet.", "wrong": "✗ Not yet."}
_BORDERS = {"correct": "solid #009E73", "unattempted": "solid #8A8A8A", "wrong": "dashed #D55E00"}


@dataclass(frozen=True, repr=False)
class Feedback:
    """A status and a sentence or two of plain text; `backticks` mark code."""

    status: Status
    message: str

    def __repr__(self) -> str:
        return f"{_HEADINGS[self.status]} {self.message}".strip()

    def _repr_html_(self, **_: Any) -> str:
        return boxed(self.status, _HEADINGS[self.status], self.message)


def as_html(text: str) -> str:
    """Mark up the backticks. Text can quote a learner, so it is kept from HTML and MathJax."""
    pieces = html.escape(text).replace("$", "<span>$</span>").split("`")
    return "".join(f"<code>{p}</code>" if i % 2 else p for i, p in enumerate(pieces))


def boxed(status: Status, heading: str, message: str) -> str:
    """Return a verdict as HTML, beside a bar whose colour and pattern tell its status."""
    box = f"border-left: 4px {_BORDERS[status]}; padding: 4px 10px; line-height: 1.5"
    return f'<div role="status" style="{box}"><b>{heading}</b> {as_html(message)}</div>'
