"""Tested links, put into words."""

from __future__ import annotations

from math import isclose, tau
from typing import Any

import pandas as pd

from ..estimation.checks import check_choice
from ..estimation.network import Network
from .advice import seasonal_peaks

_SIGNS = {"positive": "the same direction", "negative": "opposite directions"}


def finding(
    ordinary: Network,
    partial: Network | None = None,
    pair: tuple[str, str] | None = None,
    x: pd.DataFrame | None = None,
) -> list[str]:
    """Return short paragraphs: a pair's answer and evidence, the whole table, and the limits.

    Parameters
    ----------
    ordinary, partial : Network
        From ``links(x, partial=False)`` and, if it can be had, ``links(x)``, for the same band.
    pair : two names, optional
        The series that the question is about.
    x : DataFrame, optional
        The table that was tested. If its season leaves peaks that fool the test, the words say so.
    """
    if ordinary.partial or (partial and not (partial.partial and partial.names == ordinary.names)):
        raise ValueError("Pass links(x, partial=False), and then links(x), for one table x.")
    for name in pair or ():
        check_choice("pair", name, ordinary.names)
    paragraphs = []
    if pair and pair[0] != pair[1]:
        evidence = [_evidence(net, pair) for net in (ordinary, partial) if net]
        paragraphs += [_answer(ordinary, partial, pair), " ".join(evidence)]
    if len(ordinary.names) > 2 or not paragraphs:
        paragraphs.append(_about_all(ordinary, partial))
    limits = "A link that was not found may exist all the same, and need a longer record to show."
    if ordinary.found.any() or (partial and partial.found.any()):
        limits = (
            f"On average, up to {100 * ordinary.fdr:g} % of the links found are chance. Neither a "
            "link nor a lead shows a cause: something outside the table may drive both series. "
            + limits
        )
    cautions = seasonal_peaks(x) if x is not None and ordinary.found.any() else []
    return [*paragraphs, limits, *cautions]


def _answer(ordinary: Network, partial: Network | None, pair: tuple[str, str]) -> str:
    both, n_others = " and ".join(pair), len(ordinary.names) - 2
    others = f"the other {n_others} series" if n_others > 1 else "the third series"
    link = _link(ordinary, pair)
    start = f"No link was found between {both}."
    if link:
        start = f"{both} are linked. {_manner(link, ordinary)}"
    if partial is None:
        return start + f" Whether that is due to {others} was not tested." * bool(link and n_others)
    direct = _link(partial, pair)
    if link and direct:
        rest = f"The link is direct: it remains after allowing for {others}."
        if {link["sign"], direct["sign"]} == _SIGNS.keys():
            rest += " But its sign turns round. If the table holds their total, leave that out."
    elif link:
        rest = (
            f"But no direct link was found after allowing for {others}: it may run through the "
            "rest of the table, or be too weak for this record to show."
        )
    elif direct:
        rest = (
            f"Yet one appears after allowing for {others}. That can happen when both feed a "
            "third series, as parts do a total."
        )
    else:
        rest = f"Nor was one found after allowing for {others}."
    return f"{start} {rest}"


def _manner(link: dict[str, Any], net: Network) -> str:
    if link["sign"] not in _SIGNS:
        return "The phase cannot tell which moves first."
    leads = pd.notna(link["leader"])
    text = f"They move in {_SIGNS[link['sign']]}, and {'are ' * (not leads)}{link['timing']}"
    if net.unit is None and not isclose(net.fs, tau):  # a rate was given, but not its unit
        rows = f", so that is {link['lag'] * net.fs:.3g} rows" * (leads and net.fs != 1)
        text += f" (a time unit is {net.fs:.6g} row{'s' * (net.fs != 1)}{rows})"
    return f"{text}."


def _evidence(net: Network, pair: tuple[str, str]) -> str:
    p_value = net.p_values[net.names.index(pair[0]), net.names.index(pair[1])]
    text = "Partial coherence: " if net.partial else "Ordinary coherence: "
    text += "p < 0.001" if p_value < 0.001 else f"p = {p_value:.2g}"
    if link := _link(net, pair):
        lead = f"; {link['timing']} (standard error {link['lag_error']:.2g})"
        return f"{text}, strength {link['strength']:.2f} out of 1{lead * pd.notna(link['leader'])}."
    return text + ", which is not small enough among so many pairs" * bool(p_value < net.fdr) + "."


def _link(net: Network, pair: tuple[str, str]) -> dict[str, Any]:
    """Return the pair's row in the table of links, which is empty if no link was found."""
    rows = net.to_frame().to_dict("records")
    return next((row for row in rows if {row["first"], row["second"]} == set(pair)), {})


def _count(net: Network) -> str:
    return f"{net.found.sum() // 2:,}" if net.found.any() else "none"


def _about_all(ordinary: Network, partial: Network | None) -> str:
    p, (low, high) = len(ordinary.names), ordinary.band
    counts = f"links were found in {_count(ordinary)}"
    counts += f", and direct links in {_count(partial)}" if partial else ""
    pairs = f"{p * (p - 1) // 2:,} pair" + "s" * (p > 2)
    unit = f" cycles per {ordinary.unit}" if ordinary.unit else ""
    text = f"Of {pairs}, at frequencies from {low:.3g} to {high:.3g}{unit}, {counts}."
    net = partial if partial and partial.found.any() else ordinary
    strongest = [
        f"{link.first} with {link.second} ({link.strength:.2f})"
        for link in net.to_frame().head(3).itertuples()
    ]
    kind = " direct" * net.partial + " link" + "s" * (len(strongest) > 1)
    return text + f" The strongest{kind}: {'; '.join(strongest)}." * bool(strongest)
