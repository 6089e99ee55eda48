"""What each step of the workbench shows: a picture, a sentence and notes."""

from __future__ import annotations

import base64
import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..analysis import advise
from ..analysis.advice import shorten
from ..analysis.comparison import count_fitted
from ..plots import lesson10 as plots
from ..plots.network import network
from ..plots.picture import Picture
from ..reading import Question
from .results import Results
from .settings import in_form
from .sources import write_keywords

_NO_WARNINGS = "No warnings. The checks are rough, so look at the picture too."
_ABOUT_GAPS = {
    "interpolate": "Interpolate suits a few short gaps: it keeps the rows evenly spaced.",
    "drop": "Dropping rows joins times that were apart, which distorts cycles and leads.",
    "trim": "Trim is safe: it only shortens the record at its ends.",
}
_SPARED = {
    "leave_out": "Left out",
    "no_transform": "No transform",
    "no_difference": "No differences",
}


class Page(NamedTuple):
    """A step's picture, the sentence that reads it aloud, and what the user should know."""

    png: bytes
    sentence: str
    notes: tuple[str, ...] = ()


def _page(sentence: str, notes: list[str], picture: Picture) -> Page:
    png = base64.b64decode(picture.bundle()[0]["image/png"])
    return Page(png, sentence, tuple(filter(None, notes)))


def _size(x: pd.DataFrame) -> str:
    return f"{x.shape[1]:,} series at {len(x):,} times"


def data_page(results: Results) -> Page:
    """Step 1: the table as it was read, and what the reader did to the file."""
    data, attrs = results.data, results.data.attrs
    sentence = f"{results.source.label}: {_size(data)}"
    if isinstance(data.index, pd.DatetimeIndex):
        sentence += f", from {data.index[0].date()} to {data.index[-1].date()}"
    if "fs" in attrs:
        sentence += f". The sampling rate is {attrs['fs']:.6g} per {attrs['time_unit']}."
    else:
        sentence += ". The file gives no sampling rate: step 2 sets it."
    notes = [*attrs.get("notes", []), *(advise(data) or [_NO_WARNINGS])]
    return _page(sentence, notes, plots.series(data, range(len(data))))


def prepared_page(results: Results) -> Page:
    """Step 2: the series as the estimators will see them."""
    x, steps = results.prepared(), results.steps()
    words = {
        "log": "logarithms",
        "sqrt": "square roots",
        "difference": "differences",
        "deseason": "season removed",
        "standardise": "standardised",
    }
    done = [f"{len(left):,} left out" for left in [results.settings.leave_out] if left] + [
        word if steps[step] is True else f"{word} of {len(steps[step])}"
        for step, word in words.items()
        if step in steps
    ]
    n_fit = count_fitted(len(x), results.settings.held_out)
    sentence = (
        f"{results.source.label}, {', '.join(done) or 'as read'}: {_size(x)}. The comparison will "
        f"fit the first {n_fit:,} rows and hold out the last {len(x) - n_fit:,}."
    )
    picked = {label: getattr(results.settings, name) for name, label in _SPARED.items()}
    lists = [f"{label}: {', '.join(names)}." for label, names in picked.items() if names]
    notes = [" ".join(lists), *(results.advice() or [_NO_WARNINGS])]
    return _page(sentence, notes, plots.series(x, results.rows[-len(x) :], n_fit))


def comparison_page(results: Results) -> Page:
    """Step 3: the span, and the losses."""
    comparison = results.comparison()
    table, span = comparison.to_frame(), comparison.span
    try:
        suggestion = results.suggestion()
    except ValueError:  # the user has typed a span
        suggestion = None
    noted = table[table["note"] != ""].groupby("note", sort=False)
    notes = [f"{' and '.join(group.index)}: {in_form(str(note))}" for note, group in noted]
    notes += ["Step 2 has warnings about these data."] * bool(results.advice())
    own = " (stacked chooses its own)" * (
        not results.settings.span and "stacked" in comparison.terms
    )
    sentence = f"{results.source.label}, span {span}{own}. {comparison.verdict()}"
    return _page(sentence, notes, plots.comparison(table, suggestion, span))


def estimate_page(results: Results) -> Page:
    """Step 4: the chosen estimate."""
    (name, estimate, warning), pair = results.fitted(), results.pair
    coherence = plots.pair_coherence(estimate, pair)
    sentence = (
        f"{results.source.label}: {name} with span {estimate.span}, fitted to all "
        f"{len(results.prepared()):,} rows."
    )
    if coherence is not None:
        names = " and ".join(map(shorten, pair))
        sentence += f" The squared coherence of {names} averages {coherence[1].mean():.2f}."
    if estimate.intensity is not None:
        sentence += f" The median intensity is {np.median(estimate.intensity):.2f}."
    picture = plots.estimate(estimate, pair, coherence, results.time_unit)
    return _page(sentence, [in_form(warning)], picture)


def finding_page(results: Results) -> Page:
    """Step 5: the finding in words, above the network."""
    ordinary, direct, _ = results.tested()
    net = direct if direct and results.settings.partial else ordinary

    def draw() -> Page:
        return _page(f"{results.source.label}: {repr(net).splitlines()[0]}.", [], network(net))

    return results.keep("Drawing the network", net, draw)._replace(notes=tuple(results.finding()))


def asked(label: str, question: Question) -> tuple[tuple[str, ...], dict[str, dict[str, Any]]]:
    """Return the reader's question with advice, and its answers in words instead of keywords."""
    text, answers = str(question), {}
    for answer, keywords in question.answers.items():
        spelt = re.escape(write_keywords(keywords)).replace("'", "['\"]")
        when = re.search(rf"{spelt} (.*?)(; or \w+=|\.$)", text)
        answers[f"{answer}, {when[1]}" if when else answer] = keywords
    problem = re.split(r" Pass \w+=", text)[0]
    advice = [_ABOUT_GAPS[each["gaps"]] for each in answers.values() if "gaps" in each]
    return (f"A question about {label}", problem, " ".join([*advice, "Choose one:"])), answers


def empty_page(results: Results) -> Page:
    """For a step that the settings do not allow, so that an old picture does not stay."""
    return _page(f"{results.source.label}: nothing to draw.", [], plots.nothing())


def page(results: Results, step: int) -> Page:
    """Return the page of a step, counted from 1."""
    make = [data_page, prepared_page, comparison_page, estimate_page, finding_page][step - 1]
    return results.keep(f"Working on step {step}", results.settings, lambda: make(results))
