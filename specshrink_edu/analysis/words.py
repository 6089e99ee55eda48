"""Tested links, put into words."""

from __future__ import annotations

import pandas as pd

from ..estimation.checks import check_choice
from ..estimation.network import Network

_SIGNS = {"positive": "same direction", "negative": "opposite directions"}


def finding(
    ordinary: Network, partial: Network | None = None, pair: tuple[str, str] | None = None
) -> list[str]:
    """Return short paragraphs: on one pair, on the whole table, and on what a test cannot show.

    Parameters
    ----------
    ordinary, partial : Network
        From ``links(x, partial=False)`` and, if it can be had, ``links(x)``, for the same band.
    pair : two names, optional
        The series that the question is about.
    """
    if ordinary.partial or (partial and not (partial.partial and partial.names == ordinary.names)):
        raise ValueError("Pass links(x, partial=False), and then links(x), for one table x.")
    for name in pair or ():
        check_choice("pair", name, ordinary.names)
    paragraphs = [_about_pair(ordinary, partial, pair)] if pair and pair[0] != pair[1] else []
    if len(ordinary.names) > 2 or not paragraphs:
        paragraphs.append(_about_all(ordinary, partial))
    limits = "A link that was not found may exist all the same, and need a longer record to show."
    if ordinary.found.any() or (partial and partial.found.any()):
        limits = (
            f"On average, up to {100 * ordinary.fdr:g} % of the links found are chance. Neither a "
            "link nor a lead shows a cause: something outside the table may drive both series. "
            + limits
        )
    return [*paragraphs, limits]


def _about_pair(ordinary: Network, partial: Network | None, pair: tuple[str, str]) -> str:
    both, n_others = " and ".join(pair), len(ordinary.names) - 2
    others = f"the other {n_others} series" if n_others > 1 else "the third series"
    together, evidence = _tested(ordinary, pair)
    start = f"{both} move together" if together else f"No link was found between {both}"
    if partial is None:
        untested = f" Whether that is due to {others} was not tested."
        return f"{start} ({evidence})." + untested * (together and n_others > 0)
    direct, given = _tested(partial, pair)
    rest = {
        (True, True): f"The link is direct: it remains after allowing for {others} ({given}).",
        (True, False): f"But no direct link was found after allowing for {others} ({given}). "
        "The link may run through the rest of the table, or be too weak for this record to show.",
        (False, True): f"Yet one appears after allowing for {others} ({given}). That can happen "
        "when both feed a third series, as parts do a total.",
        (False, False): f"Nor was one found after allowing for {others} ({given}).",
    }
    turned = (
        " Its sign turns round, though, as happens when the table holds a total of the two. If it "
        "does, leave the total out."
    )
    signs = (
        {_link(net, pair)["sign"] for net in (ordinary, partial)} if together and direct else set()
    )
    return f"{start} ({evidence}). {rest[together, direct]}" + turned * (signs == _SIGNS.keys())


def _tested(net: Network, pair: tuple[str, str]) -> tuple[bool, str]:
    """Return whether the pair's link was found, and the evidence."""
    i, j = (net.names.index(name) for name in pair)
    p_value = net.p_values[i, j]
    chance = "p < 0.001" if p_value < 0.001 else f"p = {p_value:.2g}"
    if not net.found[i, j]:
        return False, chance + ", too large with so many pairs tested" * bool(p_value < net.fdr)
    link = _link(net, pair)
    parts = f"strength {link['strength']:.2f} out of 1, {chance}", _SIGNS.get(link["sign"])
    return True, "; ".join(filter(None, [*parts, link["timing"]]))


def _link(net: Network, pair: tuple[str, str]) -> pd.Series:
    table = net.to_frame()
    return table[table["first"].isin(pair) & table["second"].isin(pair)].iloc[0]


def _about_all(ordinary: Network, partial: Network | None) -> str:
    p, (low, high) = len(ordinary.names), ordinary.band
    counts = f"links were found in {ordinary.found.sum() // 2:,}"
    counts += f", and direct links in {partial.found.sum() // 2:,}" if partial else ""
    pairs = f"{p * (p - 1) // 2:,} pair" + "s" * (p > 2)
    text = f"Of {pairs}, at frequencies from {low:.3g} to {high:.3g}, {counts}."
    net = partial if partial and partial.found.any() else ordinary
    strongest = [
        f"{link.first} with {link.second} ({link.strength:.2f})"
        for link in net.to_frame().head(3).itertuples()
    ]
    kind = " direct" * net.partial + " link" + "s" * (len(strongest) > 1)
    return text + f" The strongest{kind}: {'; '.join(strongest)}." * bool(strongest)
