"""Deal with cells that hold no value, and with numbers that stand for none."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from .numbers import FLAG, fault, is_missing
from .parts import Array, Choice, Column, Row, Table, ask, listed, only
from .sampling import even_rate

_CODE = re.compile(r"-?(0\.)?9[9.]+|-?(7777|8888)[78.]*|-?3276[78]|65535|.*e\+[23]\d")


def _far_out(values: Array) -> set[float]:
    """The extreme values that lie far from all others, and either look like codes or recur."""
    distinct, counts = np.unique(values[np.isfinite(values)], return_counts=True)
    if len(distinct) == 1:
        return {x for x in distinct if abs(x) > 99 and _CODE.fullmatch(f"{x:.7g}")}
    found = set[float]()
    for ranked, times in ((distinct, counts), (distinct[::-1], counts[::-1])):
        suspects = []
        for k, code in enumerate(ranked[:3]):  # One code may hide behind another.
            typical, rest = bool(_CODE.fullmatch(f"{code:.7g}")), ranked[k + 1 :]
            least = 1 if typical and abs(code) >= 99 else 8
            if not code or not (typical or times[k] > 1) or len(rest) < least:
                continue
            suspects.append(code)
            # The far end of the rest may hold codes too.
            gap, spread = abs(rest[0] - code), abs(rest[int(0.9 * (len(rest) - 1))] - rest[0])
            negative = code < 0 and (typical or re.fullmatch(r"-\d0*", f"{code:.7g}"))
            factor = 0.7 if negative else 1.5 if typical else 2 if times[k] > 3 else 5
            far = gap > max(factor * spread, abs(code) / 100)
            # Among positive values, a floor would have neighbours as near as theirs are.
            apart = len(rest) > 1 and gap > 4 * np.median(abs(np.diff(rest)))
            odd = (typical or apart) if code <= -9 else (apart and times[k] > 4 and rest.min() > 0)
            if far or (negative and odd and rest.min() >= 0):
                found.update(suspects)
    return found


def _apply_codes(table: Table) -> dict[Column, Array]:
    """Turn the codes in ``missing=`` into gaps. Returns the cells that are still unreadable."""
    codes, counts, faulty = table.request.missing or (), {}, {}
    for k, original in enumerate(table.series):
        column, coded = original, np.zeros(len(original.rows), bool)
        for code in codes:  # The slack is for codes that were stored in single precision.
            is_word = isinstance(code, str)
            coded |= column.cells == code if is_word else np.isclose(column.values, code, 1e-7, 0)
        if coded.any():
            column = table.series[k] = replace(
                column, values=np.where(coded, np.nan, column.values)
            )
            counts[column.title] = coded.sum()
            lost, rest = original.values[coded], column.values[np.isfinite(column.values)]
            if rest.size and (inside := lost[(lost > rest.min()) & (lost < rest.max())]).size:
                table.request.notes.append(
                    f"In {column.title!r}, {inside[0]:g} lies among the other values, so the "
                    f"{inside.size} taken for gaps may have been data."
                )
        faults = ~np.isfinite(column.values) & ~coded
        faults[faults] = [not is_missing(str(cell)) for cell in column.cells[faults]]
        if faults.any():
            faulty[column] = faults
    if counts:
        where = f"{listed([*counts])} ({sum(counts.values())} in all)"
        table.request.notes.append(f"Took {listed(codes)} for a gap in {where}.")
    return faulty


def _ask_about_codes(table: Table) -> None:
    """Ask about numbers that look like codes. One that comes only once gets a note."""
    found = [(x, column) for column in table.series for x in _far_out(column.values)]
    if not found or table.request.missing == []:
        return
    counts = Counter[float]()
    for x, column in sorted(found, key=lambda pair: -pair[0]):
        counts[x] += (column.values == x).sum()
    code, column = max(found, key=lambda pair: counts[pair[0]])
    place = column.holds(int((column.values == code).argmax()))
    if table.request.missing is None and counts[code] > 1:
        codes = [int(x) if x % 1 == 0 and abs(x) < 1e15 else float(f"{x:.7g}") for x in counts]
        raise ask(
            f"{place}, which lies far outside the other values and comes {counts[code]} times.",
            ("Gaps", {"missing": codes}, "if it stands for a gap"),
            ("Data", {"missing": []}, "if these are data"),
        )
    table.request.notes.append(
        f"{place}, far outside the other values. It was kept: add it to missing= if it is a gap."
    )


def check_cells(table: Table) -> None:
    """Leave each cell a number or a gap, and leave out series that are all gaps."""
    if faulty := _apply_codes(table):
        first = min(faulty, key=lambda c: faulty[c].argmax())
        last = max(reversed(faulty), key=lambda c: np.flatnonzero(faulty[c])[-1])
        problem = fault(first, int(faulty[first].argmax()), table.mark)
        cells = [cell for column in faulty for cell in column.cells[faulty[column]].tolist()]
        if len(cells) > 1:
            row = last.rows[faulty[last]][-1]
            problem += (
                f" In all, {len(cells)} cells cannot be read; the last is in row {row}, {last}."
            )
        words = [*dict.fromkeys([*(table.request.missing or ()), *map(str, cells)])]
        few = len(words) < 9 and isinstance(cells[0], str)
        raise ask(
            problem,
            *[("Gaps", {"missing": words}, "if that stands for a gap")] * few,
            *first.around(np.any([*faulty.values()], axis=0)),
            *only([c.title for c in table.series if c not in faulty], "for the other series"),
        )
    _ask_about_codes(table)
    dead = [column for column in table.series if np.isnan(column.values).all()]
    table.drop(dead, "no values at all")
    typed = [column for column in table.series if not column.plain]
    if flagged := [cell for column in typed for cell in column.cells if FLAG.search(cell)]:
        table.request.notes.append(f"Took the flag off {flagged[0]!r} ({len(flagged)} in all).")


def mind_blank_rows(table: Table, rows: list[Row]) -> None:
    """With no times to go by, a row of empty cells inside the table may be a missing time.

    A line with no separators at all is only spacing, unless the table has a single column.
    """
    numbers, request = table.series[0].rows, table.request
    blank = [row for row in rows if not any(row.cells) and numbers[0] < row.number < numbers[-1]]
    single = blank and all(len(row.cells) < 2 for row in rows if row.number == numbers[0])
    empty = [row.number for row in blank if len(row.cells) > 1 or single]
    if not empty or request.allow_uneven or request.gaps == "drop":
        request.left_out("row", empty, "empty")
    elif request.gaps == "interpolate":
        table.take(np.insert(np.arange(len(numbers)), np.searchsorted(numbers, empty), -1))
    else:
        raise ask(
            f"Row {empty[0]} is empty, and with no time column it could be either spacing or a "
            "missing observation.",
            ("Spacing", {"allow_uneven": True}, "to skip it"),
            ("Interpolate", {"gaps": "interpolate"}, "to fill it in"),
        )


def _question(series: list[Column], gaps: Array, start: int, stop: int) -> ValueError:
    inner, holed, counts = gaps[start:stop], gaps.any(axis=1), gaps.sum(axis=0)
    row = start + inner.any(axis=1).argmax() if inner.any() else holed.argmax()
    column, choices = series[gaps[row].argmax()], list[Choice]()
    shared = f"keep the {len(inner)} of {len(gaps)} rows that all series span"
    if (~holed).sum() > 1 and not inner.any():
        choices = [("Trim", {"gaps": "trim"}, f"to {shared}")]
    elif (~holed).sum() > 1:
        bridge = f"to bridge {inner.sum()} of {inner.size} values"
        choices = [
            (
                "Interpolate",
                {"gaps": "interpolate"},
                bridge + f" and {shared}" * (len(inner) < len(gaps)),
            ),
            ("Drop rows", {"gaps": "drop"}, f"to close up {holed.sum()} of {len(gaps)} rows"),
            *column.around(holed),
        ]
    most = 0 if (counts == 0).sum() > 1 else min(np.median(counts), counts.max() - 1)
    fuller = [c.title for c, count in zip(series, counts, strict=True) if count <= most]
    fuller = fuller or [series[0].title] * (not choices and len(series) > 1)
    problem = f"{column.holds(int(row))}: a gap ({gaps.sum()} in all)."
    choices += only(fuller, "for the fullest series")
    return ask(f"{problem} Spectra need a value at every time.", *choices)


def fill(table: Table) -> tuple[Array, Array]:
    """Return the values side by side with no gap left, and the positions of their rows."""
    way, notes = table.request.gaps, table.request.notes
    values = np.column_stack([column.values for column in table.series])
    gaps, rows = np.isnan(values), np.arange(len(values))
    if not gaps.any():
        return values, rows
    # The stretch in which every series has begun, and none has ended.
    start, stop = gaps.argmin(axis=0).max(), len(gaps) - gaps[::-1].argmin(axis=0).max()
    inner = gaps[start:stop]
    kept = rows[~gaps.any(axis=1)] if way == "drop" else rows[start:stop]
    if not way or len(kept) < 2 or gaps.all(axis=0).any() or (way == "trim" and inner.any()):
        raise _question(table.series, gaps, start, stop)
    if len(inner) < len(gaps):
        notes.append(
            f"Trimmed {len(gaps) - len(inner)} of {len(gaps)} rows, in which some series has no "
            f"value: {start} at the start and {len(gaps) - stop} at the end."
        )
    if inner.any() and way == "drop":
        table.attrs = (
            even_rate(table.times[kept], table.unit) if table.attrs and kept[7:].size else {}
        )
        share = 1 - len(kept) / len(inner)
        blurred = "Closing them up blurs cycles, and no sampling rate is given."
        notes.append(
            f"Dropped {len(inner) - len(kept)} of {len(inner)} rows ({share:.1%}) for their gaps. "
            + ("The rest are evenly spaced." if table.attrs else blurred)
        )
    elif inner.any():
        for own, lost in zip(values.T, gaps.T, strict=True):
            own[lost] = np.interp(rows[lost], rows[~lost], own[~lost])
        shares = inner.mean(axis=0)
        notes.append(
            f"Interpolated {inner.sum()} of {inner.size} values ({inner.mean():.1%}), and most in "
            f"{table.series[shares.argmax()].title!r} ({shares.max():.1%}). Straight lines take "
            "power from the high frequencies."
        )
    return values[kept], kept
