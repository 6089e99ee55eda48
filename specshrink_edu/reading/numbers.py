"""Read numbers as they are spelled around the world, and report cells that are not numbers."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import islice

import numpy as np
import pandas as pd

from .dates import NINES, has_dates, is_date
from .parts import Column, StoredNumber, ask

_MISSING = re.compile(
    r"[-–—.…*?_]*|n[./]?[ad]\.?|nan|nat|null|none|missing|<na>|\[[a-z]\]|:( [a-z]+)?"
    r"|#(n/a|nv|(div/0|value|ref|num|wert)!)",
    re.IGNORECASE,
)
# Statistics offices mark a value as provisional, estimated and so on: 7.4 p, 7.4 [e], 7.4*.
FLAG = re.compile(r"(?<=\d)( [bcdefprsu]{1,3}| ?[(\[][a-zA-Z][)\]]| ?[*#†]+)$")
_OTHER_MARK = {".": ",", ",": "."}
_LOOKALIKES = str.maketrans("−–－\u00a0\u202f\u2009’．０１２３４５６７８９", "---   '.0123456789")
_UNIT = re.compile(r" ?([%$€£¥₹]|(?:°[CF]|hPa|mph|km/h|m/s|mm|kWh?|kg|ppm)(?!\d)) ?")
_PLAIN = {mark: re.compile(rf"[-+0-9eE{mark}]*") for mark in ".,"}
_SIMPLE = re.compile(r"-?[0-9]+\.?[0-9]*")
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
    return _MISSING.fullmatch(cell) is not None


def _read(cell: str, mark: str) -> float:
    """The value of a cell under this decimal mark, or NaN if it has none."""
    if isinstance(cell, StoredNumber) or (mark == "." and _SIMPLE.fullmatch(cell)):
        return float(cell)
    text = _UNIT.sub("", FLAG.sub("", cell.translate(_LOOKALIKES)), count=1)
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


@lru_cache(maxsize=1000)
def _is_value(pattern: str) -> bool:
    return is_number(pattern) or is_date(pattern)


def is_value(cell: str) -> bool:
    """Whether a cell is a number, a date or a time of day."""
    return _is_value(cell.translate(NINES))


def is_word(cell: str) -> bool:
    """Whether a cell is neither a value nor a gap."""
    return not is_value(cell) and not is_missing(cell)


def is_text(column: Column) -> bool:
    """Whether a column holds labels, remarks or dates. One of ``<0.1`` or ``3.5M`` does not."""
    sample = [cell for cell in column.sample() if not is_missing(cell)]
    nearly = re.compile(r"[<>~] ?[-\d.,]+|-?\d+[.,][\d.,]+ ?\D{0,4}").fullmatch
    numbers = sum(is_value(cell) or bool(nearly(cell)) for cell in sample)
    wordy = 2 * numbers < len(sample) and numbers <= 1 + len(sample) // 12
    if wordy and len({cell for cell in sample if is_word(cell)}) == 1:  # It may stand for a gap.
        wordy = sum(map(is_number, pd.unique(column.cells)[:9])) < 3
    return wordy or has_dates(column)


def _check_thousands(column: Column, mark: str, *, proven: bool) -> None:
    """Stop at a lone ``1,234`` among ``1.5`` and ``0.25``: it may be a slip for ``1.234``."""
    group, sample = _OTHER_MARK[mark], column.sample()
    if group not in column.text:
        # Nor does 1,035 among 841 and 967 look like little more than one.
        if mark in column.text and any(re.fullmatch(r"-?[0-9]{3}", cell) for cell in sample):
            marked = [k for k, cell in enumerate(column.cells) if mark in cell]
            if all(
                len(_readings(cell)) == 2 and _read(cell, mark) < 100 and type(cell) is str
                for cell in column.cells[marked]
            ):
                problem = f"{column.holds(marked[0])}, among hundreds"
                decimals = ("Decimals", {"decimal": mark}, "if it marks decimals")
                if not proven:
                    thousands = (
                        "Thousands",
                        {"decimal": group},
                        f'if "{mark}" separates thousands',
                    )
                    raise ask(f"{problem}.", thousands, decimals)
                raise ask(
                    f'{problem}, but the decimal mark of this file is "{mark}". Take it out if it '
                    "separates thousands.",
                    decimals,
                )
        return
    typed = [cell for cell in column.cells if not isinstance(cell, StoredNumber)]
    grouped = [cell for cell in typed if group in cell]
    if any(mark in cell for cell in typed) and not any(mark in cell for cell in grouped):
        for cell in grouped:
            if len(_readings(cell)) == 2:
                raise ask(
                    f"{column.holds(list(column.cells).index(cell))}, but the rest of the column "
                    f'has the decimal mark "{mark}". Correct it if it is a slip.',
                    ("Thousands", {"decimal": mark}, f'if its "{group}" separates thousands'),
                )


def find_decimal_mark(columns: Sequence[Column], *, comma_separated: bool) -> str:
    """Tell the decimal mark from cells such as ``0,5`` that make sense under only one."""
    columns = [column for column in columns if "." in column.text or "," in column.text]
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
        raise ask(
            f"{column.holds(position)}, and no cell shows whether the mark is for decimals or "
            "thousands.",
            *[
                (f"{x:.12g}", {"decimal": m}, f"to read it as {x:.12g}")
                for m, x in readings.items()
            ],
        )
    mark = votes.most_common(1)[0][0] if votes else "."
    for column in columns:
        _check_thousands(column, mark, proven=bool(votes))
    return mark


def with_values(column: Column, mark: str) -> Column:
    """The column with its values, and NaN for every cell that has none."""
    if _PLAIN[mark].fullmatch(column.text):
        cells = column.cells if mark == "." else [cell.replace(",", ".") for cell in column.cells]
        with suppress(ValueError):  # Some cell is no number; the slower way finds which.
            return replace(column, values=np.array(cells, float), plain=True)
    values = np.array([_read(cell, mark) for cell in column.cells])
    if _UNIT.search(column.text) and np.isfinite(values).any():
        # 5% and 5, or $5 and €5, are not on one scale.
        units = np.array([unit[1] if (unit := _UNIT.search(c)) else "" for c in column.cells])
        ((usual, _),) = Counter(units[np.isfinite(values)]).most_common(1)
        values[(units != usual) & (values != 0)] = np.nan
    return replace(column, values=values)


def fault(column: Column, position: int, mark: str) -> str:
    """Why a cell that is no gap has no value."""
    cell, opening = column.cells[position], column.holds(position)
    if math.isfinite(_read(cell, mark)):
        return f"{opening}, in other units than the rest of the column. Write them all alike."
    if math.isfinite(_read(cell, _OTHER_MARK[mark])):
        return f'{opening}, but the decimal mark of this file is "{mark}". Write them all alike.'
    return f"{opening}, which is not a finite number. Correct it if it is a slip."
