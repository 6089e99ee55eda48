"""What the stages hand to each other, and how they speak to the user."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Choice = tuple[str, dict[str, Any], str]  # a button's label, its keywords, and when to pass them


class Question(ValueError):
    """The file leaves a choice.

    ``answers`` maps a short label to keywords that settle it, to be added to those already given.
    The message spells out the same keywords.
    """

    def __init__(self, message: str, answers: dict[str, dict[str, Any]] | None = None) -> None:
        super().__init__(message)
        self.answers = answers or {}


def ask(problem: str, *choices: Choice) -> ValueError:
    """The error that states a problem and each way out of it, ready to paste."""
    if not choices:
        return ValueError(problem)
    ways = []
    for _, keywords, when in choices:
        pairs = (
            f'{name}="{value}"' if name in ("decimal", "encoding", "gaps") else f"{name}={value!r}"
            for name, value in keywords.items()
        )
        ways.append(f"{', '.join(pairs)} {when}".strip())
    answers = {label: keywords for label, keywords, _ in choices}
    return Question(f"{problem} Pass {'; or '.join(ways)}.", answers)


@dataclass
class Request:
    """The keywords of ``read_series``, and the notes that the stages add."""

    encoding: str | None
    sheet: str | None
    header: int | None
    time: str | bool | None
    decimal: str | None
    dayfirst: bool | None
    allow_uneven: bool
    max_mb: float
    columns: Sequence[str]
    rows: Sequence[int] | None
    missing: Sequence[float | str] | None
    gaps: str | None
    notes: list[str] = field(default_factory=list)

    def left_out(self, kind: str, items: Sequence[Any] | Array, why: str) -> None:
        """Note rows or columns that are not in the result, if there are any."""
        if len(items):
            shown = listed(items, 3 if isinstance(items[0], Row) else 12)
            self.notes.append(f"Left out {kind}{'s' * (len(items) > 1)} {shown}: {why}.")


class StoredNumber(str):
    """The text of a number that a workbook stores as a number, so its decimal mark is certain."""

    __slots__ = ()


class Row(NamedTuple):
    """The cells of one row, and its number in the file, counted from 1."""

    number: int
    cells: list[str]

    def __str__(self) -> str:
        return f"{self.number} ({quote(', '.join(self.cells[: self.extent]))})"

    @property
    def extent(self) -> int:
        """The number of cells up to the last that is not empty."""
        return next((k for k in range(len(self.cells), 0, -1) if self.cells[k - 1]), 0)


@dataclass(frozen=True, eq=False)
class Column:
    """A column's cells, each with its row and the letter or number of its column in the file."""

    name: str | None  # empty under a blank heading, and None with no header
    cells: Array
    rows: Array
    letters: Array
    values: Array = field(default_factory=lambda: np.empty(0))  # once read as numbers
    title: str = ""  # its name in the result
    plain: bool = False  # whether its cells are bare numbers, with no unit or flag
    moved: bool = False  # whether it was gathered from a table of another shape

    def __str__(self) -> str:
        return self.at(0)

    @property
    def called(self) -> str:
        """The name by which ``columns=`` knows it."""
        return self.title or self.name or ""

    def at(self, position: int) -> str:
        return f"column {self.letters[position]}" + (f" ({quote(self.name)})" if self.name else "")

    def holds(self, position: int) -> str:
        """Where a cell is and what it says, to open a sentence."""
        row, cell = self.rows[position], self.cells[position]
        if not row:
            return f"No row gives {quote(self.title)} at time {position + 1} of {len(self.rows)}"
        shown = quote(cell) if isinstance(cell, str) else cell
        return f"Row {row}, {self.at(position)} " + (f"holds {shown}" if cell != "" else "is empty")

    @cached_property
    def text(self) -> str:
        """All the cells end to end, to be searched at once."""
        return "".join(self.cells.tolist())

    def sample(self, size: int = 40) -> list[str]:
        """A few cells from all over the column, none of them empty."""
        some = scattered(self.cells, size)
        return some if all(some) else scattered(self.cells[self.cells != ""], size)

    def take(self, positions: Array) -> "Column":
        """The cells at these positions. Position -1 gives a gap, which is in no row of the file."""

        def pick(items: Array, blank: Any) -> Array:
            return (
                np.append(items, np.array(blank, items.dtype))[positions] if len(items) else items
            )

        cells = pick(self.cells, "" if self.cells.dtype == object else np.nan)
        rows, values = pick(self.rows, 0), pick(self.values, np.nan)
        return replace(self, cells=cells, rows=rows, letters=self.letters[positions], values=values)

    def around(self, faults: Array) -> list[Choice]:
        """The answer that avoids faulty cells, or faulty steps between them, if there is one."""
        edges = np.flatnonzero(np.r_[True, faults, True])
        k = np.diff(edges).argmax()
        rows = self.rows[edges[k] : edges[k + 1] - (len(faults) == len(self.rows))]
        if self.moved or len(rows) < max(2, len(self.rows) / 10) or not rows.all():
            return []
        return [stretch(rows.min(), rows.max(), f"to keep those {len(rows)} rows")]


@dataclass
class Table:
    """The columns of numbers, those of text and that of times, as the later stages work on them."""

    request: Request
    series: list[Column]
    labels: list[Column] = field(default_factory=list)
    clock: Column | None = None
    times: Any = None  # a pandas Index, once the clock has been read
    unit: str = ""
    mark: str = "."  # for decimals
    attrs: dict[str, Any] = field(default_factory=dict)

    def take(self, positions: Array) -> None:
        """Keep these rows, in this order."""
        if np.array_equal(positions, np.arange(len(self.series[0].rows))):
            return
        self.series = [column.take(positions) for column in self.series]
        self.labels = [column.take(positions) for column in self.labels]
        self.clock = self.clock and self.clock.take(positions)
        self.times = None if self.times is None else self.times[positions]

    def drop_rows(self, unwanted: Array, why: str) -> None:
        self.request.left_out("row", self.series[0].rows[unwanted], why)
        self.take(np.flatnonzero(~unwanted))

    def drop(self, unwanted: Iterable[Column], why: str) -> None:
        """Leave out these series, unless they were asked for by name or are all that there are."""
        dropped = [c for c in unwanted if c.called not in self.request.columns]
        if len(dropped) < len(self.series):
            self.request.left_out("column", dropped, why)
            self.series = [column for column in self.series if column not in dropped]


def unused(title: str, taken: set[str | None]) -> str:
    """The title, lengthened until no column has it."""
    return unused(title + "_", taken) if title in taken else title


def number_repeats(series: list[Column]) -> list[Column]:
    """Number a name that comes again. This is done before any series is left out."""
    taken, seen, numbered = {column.name for column in series}, Counter[str | None](), []
    for column in series:
        seen[column.name] += 1
        if column.name and seen[column.name] > 1:
            column = replace(column, title=unused(f"{column.name} {seen[column.name]}", taken))
        numbered.append(column)
    return numbered


def fill_right(cells: list[str]) -> list[str]:
    """Repeat a heading over its group of columns, in the first of which it stands."""
    return list(accumulate(cells, lambda group, cell: cell or group, initial=""))[1:]


def scattered(items: Sequence[Any] | Array, size: int) -> list[Any]:
    """Some items, in order. Steps of the golden ratio fall in with no cycle that they may have."""
    if len(items) <= size:
        return list(items)
    return [items[k] for k in sorted({int(j * 0.618034 % 1 * len(items)) for j in range(size)})]


def stretch(first: int, last: int, when: str) -> Choice:
    """The answer that keeps these rows of the file."""
    return f"Rows {first} to {last}", {"rows": (int(first), int(last))}, when


def only(names: list[str], when: str) -> list[Choice]:
    """The answer that keeps these series, if there are any."""
    return [(f"Only {listed(names, 2)}", {"columns": names}, when)] if names else []


def quote(text: str) -> str:
    """Show a piece of the file in a message, on one short line."""
    return repr(text if len(text) <= 40 else text[:39] + "…")


def listed(items: Sequence[Any] | Array, most: int = 8) -> str:
    """The first few names, rows or columns, and how many more there are."""
    names = (
        x.title or x.name or x.letters[0] if isinstance(x, Column) else x for x in items[:most]
    )
    shown = ", ".join(quote(name) if isinstance(name, str) else str(name) for name in names)
    return shown + (f" and {len(items) - most} more" if len(items) > most else "")
