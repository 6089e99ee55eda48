"""Leave out the columns and rows that are no series and no observations, and name the rest."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from .clock import read_clock, repeats_time
from .headings import FLAGS, KEYS, REMARKS, says
from .parts import Column, Table, ask, listed, number_repeats, unused
from .sampling import count_faults
from .shape import find_keys, pick, spread


def _drop_last_rows(table: Table) -> None:
    """Rows with no time may be an unlabelled total, or lie beside a longer table."""
    last = np.arange(len(table.series[0].rows)) == len(table.series[0].rows) - 1
    if len(last) > 5 and not table.request.rows and not (table.clock and table.clock.cells[-1]):
        sums, ends = np.array([(np.nansum(c.values[:-1]), c.values[-1]) for c in table.series]).T
        large = any(abs(c.values[-1]) > 2 * abs(c.values[:-1]).max() for c in table.series)
        if (large or table.clock) and np.all(np.isclose(sums, ends, rtol=1e-4) | np.isnan(ends)):
            table.drop_rows(last, "the sum of the rows above")
    if table.clock and (chosen := [c for c in table.series if c.called in table.request.columns]):
        table.take(np.flatnonzero(np.any([c.cells != "" for c in [table.clock, *chosen]], axis=0)))


def _check_labels(table: Table) -> None:
    """With no times, labels could hide a missing row or several series in one column."""
    for column in table.labels:
        counts = Counter(column.cells)
        start = re.fullmatch(r"(\D+)(\d{1,9})", column.cells[0])
        counting = start and all(
            re.fullmatch(f"{re.escape(start[1])}0*{number}", cell)
            for number, cell in enumerate(column.cells, start=int(start[2]))
        )
        balanced = len(table.series) == len(set(counts.values())) == 1
        stacked = min(counts.values()) > 1 and (balanced or says(column.name, KEYS))
        leading = column.letters[0] < table.series[0].letters[0] and not says(column.name, REMARKS)
        stamped = all(re.search(r"(\d\D*){4}", cell) for cell in column.sample())
        if (
            "" not in counts
            and len(counts) > 1
            and not counting
            and (stacked or leading or stamped)
        ):
            raise ask(
                f"{column.holds(0)}, and the column has no numbers at all. With no times to go by, "
                "its labels could be steps in time, or name series that need a column each.",
                ("Steps in time", {"time": False}, "to take the rows as they come, without it"),
            )


def _holds_codes(column: Column, *, repeated: bool) -> bool:
    """Whether a column is a few whole numbers under a heading for flags, or one that is a name."""
    flagged = repeated or says(column.name, FLAGS)
    if not (flagged or says(column.name, f"{KEYS}|lat|latitude|lon|longitude|elevation")):
        return False
    codes, counts = np.unique(column.values[np.isfinite(column.values)], return_counts=True)
    if not flagged:
        return len(codes) == 1 and counts[0] > 7 and not says(column.name, "sensor|channel")
    return 0 < len(codes) <= 10 and not (codes % 1).any() and 3 * counts.max() >= counts.sum() > 7


def _drop_codes_and_copies(table: Table) -> None:
    names = Counter(column.name for column in table.series if column.name)
    codes = [c for c in table.series if _holds_codes(c, repeated=names[c.name or ""] > 1)]
    table.drop(codes, "flags or codes, which columns= can bring back")
    first = {column.name: column for column in reversed(table.series)}
    again = [column for column in table.series if column.name and column is not first[column.name]]
    table.drop([c for c in again if (c.cells == first[c.name].cells).all()], "a copy")


def _drop_events(table: Table) -> None:
    """A row with no values is a gap, unless it has a remark or falls between the even times."""
    empty = np.all([np.isnan(column.values) for column in table.series], axis=0)
    if empty.all() or not empty.any():
        return
    remarks = [c.cells != "" for c in table.labels if (c.cells[~empty] == "").mean() > 0.5]
    marked = empty & np.any(remarks, axis=0)
    if table.times is None:
        events = marked & (table.request.time is False)
    else:
        gain = count_faults(table.times) - count_faults(table.times[~empty])
        events = empty if gain > 0 else marked & (gain == 0)
    table.drop_rows(events, "events, with no values")


def _name(table: Table) -> None:
    """Give x1, x2 and so on to series with no name, and keep those that were asked for."""
    taken, titled = {column.name for column in table.series}, {}
    for k, column in enumerate(table.series, start=1):
        before = (c for c in table.labels if column.moved and c.letters[0] < column.letters[0])
        label = next((c.cells[0] for c in before), "")
        title = column.title or column.name or label or unused(f"x{k}", taken)
        titled[title] = replace(column, title=title)
    table.series = [titled[title] for title in pick([*titled], table.request)]
    if again := [column for column in table.series if column.name not in (column.title, "", None)]:
        table.request.notes.append(f"Names that come again were numbered: {listed(again)}.")


def tidy(table: Table) -> None:
    """Read the times, and leave a named column for each series."""
    request, keys = table.request, []
    table.series = number_repeats(table.series)
    _drop_last_rows(table)
    if table.clock:
        table.times, table.unit = read_clock(table.clock, request)
        echoes = [column for column in table.series if repeats_time(column, table.times)]
        table.drop(echoes, "the time again, or row numbers")
        keys = find_keys(table)
    elif request.time is None and not request.columns:
        _check_labels(table)
    request.left_out("column", [c for c in table.labels if c not in keys], "text")
    table.series = [column for column in table.series if column not in keys]
    _drop_codes_and_copies(table)
    if keys:
        spread(table, keys)
    _name(table)
    if not keys:
        _drop_events(table)
    table.labels = []
