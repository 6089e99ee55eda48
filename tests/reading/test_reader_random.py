"""Random tables, saved in random mixtures of layouts, come back whole or raise a question."""

import csv
import io

import numpy as np
import pandas as pd
import pytest
from reading import read

from specshrink_edu.reading import Question

# For each step: the rate, and ways to head and to spell the columns of a time.
TIMES = {
    "YS": (1, ["Year=%Y", "date=%Y-%m-%d"]),
    "MS": (12, ["=%Y%m", "Month=%b %Y", "YR=%Y&MON=%m", "obs_date=%m/%d/%Y", "month=%B&year=%Y"]),
    "D": (1, ["Date=%d.%m.%Y", "=%Y-%m-%d", "day=%d&month=%m&year=%Y", "on=%d %b %Y", "t=%Y%m%d"]),
    "h": (1, ["Date=%d/%m/%Y&Time=%H.%M.%S", "time=%Y-%m-%dT%H:%M:%SZ", "day=%Y-%m-%d&hour=%H"]),
    None: (None, [""]),
}  # fmt: skip
NAMES = ["north", "Oil price", "CO2", "x_1", "Genève", "rate (%)", "A/B", "High", "Q", "sales, net"]
TITLES = [["Table 3"], ["Output by site, 1990 to 2020"], ["Exported", "2024-01-31"], ["# rate: 5"]]
FOOTERS = [["Source: our own survey"], ["1) Revised in 2021"], ["Notes", "see page 4"], ["* rough"]]


def pick(rng, options):
    return options[rng.integers(len(options))]


def random_table(rng):
    n, p = pick(rng, [14, 24, 37, 60]), rng.integers(1, 6)
    kinds = [
        lambda: rng.normal(0, 1, n).round(2),
        lambda: (100 + rng.normal(0.3, 1, n).cumsum()).round(1),
        lambda: rng.poisson(pick(rng, [3, 40, 2000]), n).astype(float),
        lambda: rng.lognormal(5, 1, n).round(2),
        lambda: np.maximum(rng.normal(1, 3, n), 0).round(1),
    ]
    names = rng.choice(NAMES, p, replace=False).tolist()
    return pd.DataFrame({name: pick(rng, kinds)() for name in names})


def save(table, step, rng):
    """Return the text of a file that holds the table, and the keywords that say what it means."""
    n, chance = len(table), lambda share=0.25: rng.random() < share
    separator = pick(rng, ",,;\t|")
    mark = "," if separator != "," and chance(0.4) else "."
    times = pd.date_range(f"{rng.integers(1950, 2015)}-01-01", periods=n, freq=step or "D")
    ways = [way.split("=") for way in pick(rng, TIMES[step][1]).split("&") if way]
    stamps = [[name, *times.strftime(spelling)] for name, spelling in ways]
    series = [[name, *(f"{x:.12g}".replace(".", mark) for x in table[name])] for name in table]
    order = [0, *range(1, n + 1)[:: -1 if step and chance() else 1]]
    columns = [[column[k] for k in order] for column in stamps + series]
    shape = pick(rng, ["wide", "wide", "long", "across"]) if step and len(series) > 1 else "wide"
    if shape == "across" and len(stamps) == 1 and step != "h":
        rows = columns
    elif shape == "long":
        stamps, series = columns[: len(stamps)], columns[len(stamps) :]
        rows = [
            [*(s[k] for s in stamps), own[0], own[k]] for own in series for k in range(1, n + 1)
        ]
        rows = sorted(rows, key=lambda row: rng.random()) if chance() else rows
        rows.insert(0, [*(s[0] for s in stamps), pick(rng, ["name", "what"]), "value"])
    else:
        extras = [
            ["Station", *["Low Moor"] * n],
            ["Remarks", *rng.choice(["", "", "new gauge", "ok"], n)],
            ["spare", *[pick(rng, ["", "NA", "."])] * n],
            ["flag", *rng.choice(["0", "0", "0", "0", "0", "1"], n)],
        ]
        for extra in extras:
            if chance():
                columns.insert(rng.integers(len(stamps), len(columns) + 1), extra)
        rows = [list(row) for row in zip(*columns, strict=True)]
        beside = len(columns) - len(stamps)
        if chance():
            rows.insert(1, [""] * len(stamps) + rng.choice(["kg", "°C", "m/s"], beside).tolist())
        elif step and chance():
            rows.insert(1, ["Code:"] * len(stamps) + rng.choice(["1", "5"], beside).tolist())
        if step and chance():
            rows.append(["Total", *[""] * (len(stamps) - 1), *["123"] * beside])
    body = len(rows)
    above = [pick(rng, TITLES) for _ in range(rng.integers(3))] + [[]] * chance(0.5)
    rows = above + rows + [[]] * chance(0.5) + [pick(rng, FOOTERS) for _ in range(rng.integers(3))]
    if step and chance():
        rows.insert(len(above) + rng.integers(3, body + 1), [])
    if chance():
        rows = [row + [""] * (max(map(len, rows)) - len(row)) for row in rows]
    file = io.StringIO()
    quoting = csv.QUOTE_ALL if chance(0.1) else csv.QUOTE_MINIMAL
    ending = pick(rng, ["\n", "\r\n", "\r"])
    csv.writer(file, delimiter=separator, lineterminator=ending, quoting=quoting).writerows(rows)
    return file.getvalue().encode(pick(rng, ["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def outcomes(content, depth=3, **given):
    """Every table that the answers to a file's questions lead to."""
    try:
        yield read(content, **given)
    except Question as question:
        for keywords in question.answers.values() if depth else []:
            try:
                yield from outcomes(content, depth - 1, **given | keywords)
            except ValueError:
                continue  # A wrong answer may lead nowhere.


def check(seed):
    """Return whether the table came back with no question."""
    rng = np.random.default_rng(seed)
    table, step = random_table(rng), pick(rng, list(TIMES))
    content = save(table, step, rng)

    def is_right(frame):
        same = sorted(frame) == sorted(table) and frame.attrs.get("fs") == TIMES[step][0]
        return same and np.array_equal(frame[table.columns], table)

    try:
        frame = read(content)
    except Question:
        assert any(map(is_right, outcomes(content))), seed
        return False
    assert is_right(frame), seed
    return True


def test_the_table_or_a_question():
    assert np.mean([check(seed) for seed in range(60)]) > 0.8


@pytest.mark.slow
def test_the_table_or_a_question_at_length():
    assert np.mean([check(seed) for seed in range(60, 2500)]) > 0.9
