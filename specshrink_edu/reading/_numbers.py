"""Read numbers as they are spelled around the world, and report cells that are not numbers."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from ._table import Column, Question, StoredNumber

_MISSING = {"", "na", "n/a", "n.a.", "nan", "nat", "null", "none", "<na>", "#n/a", "#nv", "?"}
_MISSING |= {".", "..", "...", "-", "--", "–", "—", ":"}
_OTHER_MARK = {".": ",", ",": "."}
_LOOKALIKES = str.maketrans("−–－\u00a0\u202f\u2009’．０１２３４５６７８９", "---   '.0123456789")
_UNIT = re.compile(r" ?([%$€£¥₹]) ?")
_PLAIN = {mark: re.compile(rf"[-+0-9eE{mark}]*") for mark in ".,"}
_NUMBER = {
    mark: re.compile(
        rf"""[-+]?
        (?: (?: \d+ | [1-9]\d{{0,2}} (?:[{group}'\ ]\d{{3}})+
                    | [1-9]\d? (?:,\d\d)+ ,\d{{3}} )     # lakhs: 1,23,456
            (?:[{mark}]\d*)?
          | [{mark}]\d+ )
        (?:[eE][-+]?\d+ | [dD][-+]\d+)?""",
        re.VERBOSE | re.ASCII,
    )
    for mark, group in _OTHER_MARK.items()
}


def is_missing(cell: str) -> bool:
    """Whether a cell is empty or holds one of the usual signs for "no value"."""
    return cell.lower() in _MISSING


def _read(cell: str, mark: str) -> float:
    """The value of a cell under this decimal mark, or NaN if it has none."""
    if isinstance(cell, StoredNumber):
        return float(cell)
    text = _UNIT.sub("", cell.translate(_LOOKALIKES), count=1)
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    elif text.endswith("-"):
        text = "-" + text[:-1]
    if not _NUMBER[mark].fullmatch(text) or text.count(mark) > 1:
        return math.nan
    digits = re.sub(f"[{_OTHER_MARK[mark]}' ]", "", text)
    return float(digits.replace(",", ".").lower().replace("d", "e"))


def _readings(cell: str) -> dict[str, float]:
    return {mark: value for mark in ".," if not math.isnan(value := _read(cell, mark))}


def is_number(cell: str) -> bool:
    """Whether a cell is a number under either decimal mark."""
    return bool(_readings(cell))


def _check_thousands(column: Column, mark: str) -> None:
    """Stop at a lone ``1,234`` among ``1.5`` and ``0.25``: it may be a slip for ``1.234``."""
    group = _OTHER_MARK[mark]
    typed = [cell for cell in column.cells if not isinstance(cell, StoredNumber)]
    grouped = [cell for cell in typed if group in cell]
    if any(mark in cell for cell in typed) and not any(mark in cell for cell in grouped):
        for cell in grouped:
            if len(_readings(cell)) == 2:
                raise ValueError(
                    f"{column.holds(column.cells.index(cell))}, but the rest of the column has "
                    f'the decimal mark "{mark}". Correct it, or pass decimal="{mark}" if its '
                    f'"{group}" separates thousands.'
                )


def find_decimal_mark(columns: Sequence[Column], *, comma_separated: bool) -> str:
    """Tell the decimal mark from cells such as ``0,5`` that make sense under only one."""
    marked = (
        (column, position, _readings(column.cells[position]))
        for position in range(len(columns[0].cells) if columns else 0)
        for column in columns
        if ("." in (cell := column.cells[position]) or "," in cell)
        and not isinstance(cell, StoredNumber)
    )
    votes: Counter[str] = Counter()
    doubtful: dict[str, tuple[Column, int, dict[str, float]]] = {}
    while not votes and (batch := list(islice(marked, 500))):
        for column, position, readings in batch:
            if len(readings) == 1:
                votes.update(readings.keys())
            elif readings:
                sign = "," if "," in column.cells[position] else "."
                doubtful.setdefault(sign, (column, position, readings))
    if comma_separated:
        doubtful.pop(".", None)
    if not votes and doubtful:
        column, position, readings = next(iter(doubtful.values()))
        raise Question(
            f"{column.holds(position)}, and no cell shows whether the mark is for decimals or "
            f'thousands. Pass decimal="." to read it as {readings["."]:g}, or decimal="," to '
            f"read it as {readings[',']:g}.",
            {"Decimal point": {"decimal": "."}, "Decimal comma": {"decimal": ","}},
        )
    mark = votes.most_common(1)[0][0] if votes else "."
    for column in columns:
        _check_thousands(column, mark)
    return mark


def read_leniently(column: Column, mark: str) -> NDArray[np.float64]:
    """The values of a column, with NaN for every cell that has none."""
    if _PLAIN[mark].fullmatch("".join(column.cells)):
        try:
            return np.array([float(cell.replace(",", ".")) for cell in column.cells])
        except ValueError:
            pass  # Some cell is no number; the slower way finds which.
    values = np.array([_read(cell, mark) for cell in column.cells])
    # 5% and 5, or $5 and €5, are not on one scale.
    units = np.array([unit[1] if (unit := _UNIT.search(cell)) else "" for cell in column.cells])
    usual = Counter(units[np.isfinite(values)]).most_common(1)
    if usual:
        values[(units != usual[0][0]) & (values != 0)] = np.nan
    return values


def _fault(column: Column, position: int, mark: str) -> str:
    cell, opening = column.cells[position], column.holds(position)
    if is_missing(cell):
        return (
            f"{opening}: a gap. Spectra need a value at every time, so fill it in, or keep a "
            "stretch of rows or a set of columns without gaps."
        )
    if math.isfinite(_read(cell, mark)):
        return f"{opening}, in other units than the rest of the column. Write them all alike."
    if math.isfinite(_read(cell, _OTHER_MARK[mark])):
        return f'{opening}, but the decimal mark of this file is "{mark}". Write them all alike.'
    if not any(map(is_number, column.cells)):
        return (
            f"{opening}, and the column has no numbers at all. Delete it; or, if it says which "
            "series a row belongs to, rearrange the table so that each series is a column."
        )
    return f"{opening}, which is not a finite number. Correct the cell."


def read_numbers(columns: Sequence[Column], mark: str) -> NDArray[np.float64]:
    """The values of the columns side by side. Reports the first cell that has none."""
    values = np.column_stack([read_leniently(column, mark) for column in columns])
    rows, places = np.nonzero(~np.isfinite(values))
    if rows.size:
        message = _fault(columns[places[0]], rows[0], mark)
        if rows.size > 1:
            last = columns[places[-1]]
            message += (
                f" In all, {rows.size} cells cannot be read; the last is in row "
                f"{last.rows[rows[-1]]}, {last}."
            )
        raise ValueError(message)
    return values
