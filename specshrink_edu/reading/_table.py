"""The pieces that the reader's stages hand to each other, and how they name a place in a file."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple


class Question(ValueError):
    """The file leaves a choice. ``answers`` maps a short label to the keywords that settle it."""

    def __init__(self, message: str, answers: dict[str, dict[str, Any]]) -> None:
        super().__init__(message)
        self.answers = answers


class StoredNumber(str):
    """The text of a number that a workbook stores as a number, so its decimal mark is certain."""

    __slots__ = ()


class Row(NamedTuple):
    """The cells of one row, and its number in the file, counted from 1."""

    number: int
    cells: list[str]


@dataclass(frozen=True)
class Column:
    """One column of the table. ``name`` is empty under a blank heading, and None with no header."""

    label: str
    name: str | None
    cells: Sequence[str]
    rows: Sequence[int]

    def __str__(self) -> str:
        return f"column {self.label}" + (f" ({quote(self.name)})" if self.name else "")

    def place(self, position: int) -> str:
        """Where a cell is, in the file's own numbering, to open a sentence."""
        return f"Row {self.rows[position]}, {self}"

    def holds(self, position: int) -> str:
        """Where a cell is and what it says, to open a sentence."""
        cell = self.cells[position]
        return f"{self.place(position)} " + (f"holds {quote(cell)}" if cell else "is empty")


def quote(text: str) -> str:
    """Show a piece of the file in a message, on one short line."""
    return repr(text if len(text) <= 40 else text[:39] + "…")
