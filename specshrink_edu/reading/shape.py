"""Bring a table to a row for each time and a column for each series."""

import re
from dataclasses import replace
from itertools import cycle
from unicodedata import normalize

import numpy as np
import pandas as pd

from .dates import has_dates
from .headings import KEYS, is_time_name, mentions_time, says
from .numbers import is_text
from .parts import Array, Column, Request, Table, ask, listed, only
from .place import is_stamp, is_time_axis
from .stamps import MONTH_CODES, QUARTERS, SEASONS, names_part

_MOST_CELLS = 100_000  # that a long-form table may spread into if nine in ten would be empty


def _melt(
    across: dict[Column, str],
    name: str,
    kept: list[Column],
    columns: list[Column],
    request: Request,
) -> list[Column]:
    """Long form: the columns that are kept, the headings that ran across, and the values."""
    others = [c for c in columns if c not in across and c not in kept and c.name]
    request.left_out("column", others, "not one of the times")
    parts = zip(*((c.cells, c.rows, c.letters) for c in across), strict=True)
    cells, rows, letters = (np.column_stack(part).ravel() for part in parts)
    values = Column("", cells, rows, letters, moved=True)
    headings = np.tile(np.array([*across.values()], object), len(cells) // len(across))
    repeated = np.arange(len(cells)) // len(across)
    labels = [replace(column.take(repeated), moved=True) for column in kept]
    return [*labels, replace(values, name=name, cells=headings), values]


def _labels(columns: list[Column]) -> list[Column]:
    return [column for column in columns if is_text(column) or says(column.name, KEYS)]


def _turn_times(columns: list[Column], request: Request) -> list[Column] | None:
    names = [re.sub(r"^[A-Za-z]{1,2}_?(?=\d{4})| \[.*\]$", "", c.name or "") for c in columns]
    if not is_time_axis(names):
        return None
    across = {column: name for column, name in zip(columns, names, strict=True) if is_stamp(name)}
    first = columns.index(next(iter(across)))
    beside = [c for k, c in enumerate(columns) if c not in across and (c.name or k < first)]
    leading = columns[:first] or beside
    numbered = [c for c in leading if not is_time_name(c.name) and len(c.cells) < len(across)]
    if not (_labels(leading) or numbered) or any(map(has_dates, leading)):
        return None
    request.notes.append("The times ran across the top, so the table was turned.")
    name = "year" if all(len(name) == 4 for name in across.values()) else "date"
    return _melt(across, name, _labels(beside) or numbered[:1], columns, request)


def _turn_samples(columns: list[Column], request: Request) -> list[Column] | None:
    """A few named series in rows, under the numbers of more samples than a year has weeks."""
    label, *rest = columns
    names = [column.name or "" for column in rest]
    counted = any(names == [str(k + one) for k in range(len(rest))] for one in (0, 1))
    if not (counted and len(rest) > max(53, len(label.cells))) or has_dates(label):
        return None
    if not is_text(label) or len(set(label.cells)) < len(label.cells):
        return None
    request.notes.append("The samples ran across the top, so the table was turned.")
    return _melt(dict(zip(rest, names, strict=True)), "sample", [label], columns, request)


def _turn_seasons(columns: list[Column], request: Request) -> list[Column] | None:
    names = [(c.name or str(k)).lower().rstrip(".").lstrip("0") for k, c in enumerate(columns)]
    if names[1:13] == [*"jfmamjjasond"] or names[1:] == [*map(str, range(1, 13))]:
        names[1:13] = [f"m{k}" for k in range(1, 13)]
    is_year = re.compile(r"(1[5-9]|2[01])\d\d(\.0|[-/–]\d{2,4})?").fullmatch
    for codes in (MONTH_CODES, SEASONS, QUARTERS):
        count, part = (4, "quarter") if codes is QUARTERS else (12, "month")
        across = {c: str(codes[n]) for c, n in zip(columns, names, strict=True) if n in codes}
        order = np.array([*across.values()], int)
        if sorted(order) != list(range(1, count + 1)):
            continue
        beside = [column for column in columns if column not in across]
        year = next((c for c in beside if all(map(is_year, c.sample() or "?"))), None)
        if not year or any(column.name in request.columns for column in across):
            continue
        request.notes.append(
            f"Each row held a year's {count} {part}s, which were put end to end. Pass "
            f"time={year.name or True!r} to keep them as {count} yearly series."
        )
        kept = [year, *(column for column in _labels(beside) if column is not year)]
        years, *rest = _melt(across, part, kept, columns, request)
        # A year that opens in October runs on into the next.
        later = (order < order[0]) * (np.diff(order) % count == 1).all()
        if later.any():
            request.notes.append(f"A row's year was taken to be that of its first {part}.")
        cells = [
            str(int(y[:4]) + k) if is_year(y) else y for y, k in zip(years.cells, cycle(later))
        ]
        return [replace(years, name="year", cells=np.array(cells, object)), *rest]
    return None


def _fill_down(column: Column, request: Request) -> Column:
    """Repeat a label or a date that is written once for each group of rows, all of one size."""
    filled = np.flatnonzero(column.cells != "")
    sizes = set(np.diff([*filled, len(column.cells)]))
    if len(filled) < 2 or filled[0] or len(sizes) > 1 or sizes == {1} or not is_text(column):
        return column
    request.notes.append(f"Each entry of {column} was repeated in the empty cells below it.")
    return replace(column, cells=column.cells[filled].repeat(sizes.pop()))


def turn(columns: list[Column], request: Request) -> list[Column]:
    """Put years, dates, months or quarters that run across the top into a column of their own."""
    columns = [_fill_down(columns[0], request), *columns[1:]]
    if request.time is not None:
        return columns
    ways = (way(columns, request) for way in (_turn_times, _turn_seasons, _turn_samples))
    return next(filter(None, ways), columns)


def _is_calendar(table: Table) -> bool:
    """Whether the times are whole days or years."""
    daily = table.times.dtype.kind == "M" and (table.times == table.times.normalize()).all()
    return daily or table.unit == "year"


def _may_be_key(column: Column, table: Table) -> bool:
    """Whether numbers could name series. If they go round within a day, they count samples."""
    if len(set(column.cells)) * table.times.nunique() > 2 * len(table.times):
        return False
    if says(column.name, KEYS) or (np.diff(column.values) == 0).mean() > 0.5:
        return True
    return _is_calendar(table) and not mentions_time(column.name or "sample")


def _lone_key(labels: list[Column], table: Table) -> list[Column]:
    """Series may share no time, and then only a heading tells, or labels that take turns."""
    asked, name = table.request.columns, table.series[0].name
    if len(table.series) > 1 or name in asked:
        return []
    for column in (column for column in labels if all(column.cells)):
        codes, names = pd.factorize(column.cells)
        if len(names) > 1 and (says(column.name, KEYS) or set(asked) & set(names)):
            return [column]
        in_turn = 1 < len(names) < len(codes) / 4 and (np.diff(codes) % len(names) == 1).all()
        if in_turn and name and not _is_calendar(table):
            raise ask(
                f"The labels in {column} take turns, so they could name series.",
                *only([names[0]], "for the first, if they do"),
                *only([name], "if all the rows are one series"),
            )
    return []


def find_keys(table: Table) -> list[Column]:
    """The columns that say which series a row belongs to, if the table is in long form."""
    groups, rows = pd.factorize(table.times)[0], len(table.times)
    labels = [column for column in table.labels if not has_dates(column)]
    if groups.max() + 1 > 0.9 * rows:
        return _lone_key(labels, table)
    labels += [c for c in table.series if table.series[1:] and _may_be_key(c, table)]
    codes, keys = {column: pd.factorize(column.cells)[0] for column in labels}, []
    while codes and groups.max() + 1 < rows:
        finer = {c: pd.factorize(groups * (own.max() + 1) + own)[0] for c, own in codes.items()}
        best = max(finer, key=lambda c: (finer[c].max() * 50 // rows, -codes[c].max()))
        if finer[best].max() == groups.max():
            break
        groups = finer[best]
        keys.append(best)
        del codes[best]
    found = groups.max() + 1 > 0.9 * rows and any(c not in keys for c in table.series)
    return sorted(keys, key=labels.index) if found else []


def _series_of_rows(keys: list[Column], table: Table) -> tuple[Array, Array]:
    """Number each row's series, and name them. Case tells names apart only where it must."""
    parts = zip(*(column.cells for column in keys), strict=True)
    which, titles = pd.factorize(np.array([" ".join(filter(None, p)) for p in parts], object))
    alike = pd.factorize(np.array([normalize("NFKC", t).casefold() for t in titles], object))[0]
    if (
        alike.max() + 1 == len(titles)
        or not pd.MultiIndex.from_arrays([alike[which], table.times]).is_unique
    ):
        return which, titles
    usual = pd.Series(np.bincount(which)).groupby(alike).idxmax().to_numpy()
    rare = listed(np.delete(titles, usual))
    table.request.notes.append(f"Took {rare} for the same name spelt in another case or form.")
    return alike[which], titles[usual]


def spread(table: Table, keys: list[Column]) -> None:
    """Go from long form to a column for each series, or for each that was asked for."""
    for key in keys:  # A slip among the months must not make a yearly series of each.
        if table.unit == "year" and table.request.time is None and names_part(key, "month"):
            year = {"time": (table.clock and table.clock.name) or True}
            problem = f"Not every cell of {key} is a month. Correct those that are not."
            raise ask(problem, ("Yearly series", year, "for a yearly series of each"))
    request, (which, titles) = table.request, _series_of_rows(keys, table)
    heads = np.unique(which, return_index=True)[1][which]
    fixed = [column for column in table.series if (column.cells == column.cells[heads]).all()]
    table.drop(fixed, "one value for each series")
    cells: dict[str, tuple[Column, int]] = {}
    for column in table.series:
        prefix = f"{column.title or column.name or column.letters[0]} " * (len(table.series) > 1)
        cells |= {prefix + title: (column, k) for k, title in enumerate(titles)}
    # A column of values, or a label, stands for all the series that it has.
    asked = [
        [n for n, (c, k) in cells.items() if a in (c.name, titles[k])] or [a]
        for a in request.columns
    ]
    request.columns = [name for names in asked for name in names]
    cells = {name: cells[name] for name in pick([*cells], request)}
    used, slot = np.unique([k for _, k in cells.values()], return_inverse=True)
    rows = np.flatnonzero(np.isin(which, used))
    _, first, when = np.unique(table.times.to_numpy()[rows], return_index=True, return_inverse=True)
    if len(first) * len(used) > max(_MOST_CELLS, 10 * len(rows)):
        fullest = np.argsort(-np.bincount(which), kind="stable")[:3]
        raise ask(
            f"The table is in long form, with {len(used):,} series in {keys[0]} and "
            f"{len(first):,} times, but its {len(rows):,} rows would leave that nearly empty.",
            *only(titles[fullest].tolist(), "for those with most rows"),
        )
    grid, line = np.full((len(used), len(first)), -1), np.searchsorted(used, which[rows])
    grid[line, when] = rows
    if (again := rows[grid[line, when] != rows]).size:
        sound = titles[np.setdiff1d(used, which[again])].tolist()
        problem = f"{keys[0].holds(again[0])}, and a later row gives it at the same time again."
        raise ask(f"{problem} Keep one of the two.", *only(sound, "for the other series"))
    by = listed(keys) if keys[0].name else keys[0]
    request.notes.append(f"The rows were gathered into series by {by}.")
    series = zip(cells.items(), slot, strict=True)
    gathered = [
        replace(c.take(grid[k]), name=name, title="", moved=True) for (name, (c, _)), k in series
    ]
    table.take(rows[first])
    table.series, table.clock = gathered, table.clock and replace(table.clock, moved=True)


def pick(names: list[str], request: Request) -> list[str]:
    """The series that ``columns=`` names, or all of them."""
    if unknown := set(request.columns) - set(names):
        raise ValueError(
            f"columns= has {min(unknown)!r}, but no series has that name. Choose from "
            f"{listed(names, 40)}."
        )
    wanted = dict.fromkeys(request.columns or names)
    request.left_out("column", [name for name in names if name not in wanted], "not in columns=")
    return [*wanted]
