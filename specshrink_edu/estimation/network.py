"""The result of :func:`links`."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import isclose, tau
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .blocks import Block
from .checks import Floats
from .lags import SURE, delays
from .panel import Panel

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


class Link(NamedTuple):
    """A link that was found, with its series as positions; see :meth:`Network.to_frame`."""

    first: int
    second: int
    strength: float
    p_value: float
    sign: int
    leader: int | None
    lag: float
    lag_error: float


class Network:
    """The links among p series. :func:`links` makes it; there is no need to call the class.

    Attributes
    ----------
    p_values : array of shape (p, p)
        Symmetric, and not adjusted for the number of pairs; 1 on the diagonal.
    found : boolean array of shape (p, p)
        The links that survive control of the false discovery rate.
    strength : array of shape (p, p)
        The squared (partial) coherence of every pair, less what chance gives, averaged over the
        band; 0 on the diagonal.
    names : tuple of str
    band : (low, high)
        The lowest and highest frequencies tested.
    partial : bool
    fdr, fs : float
    unit : str or None
        The unit of time of ``fs``, such as "year", if the table told it.
    """

    def __init__(
        self,
        panel: Panel,
        n_times: int,
        blocks: Sequence[Block],
        fdr: float,
        p_values: Floats,
        found: NDArray[np.bool_],
        strength: Floats,
    ) -> None:
        self.p_values, self.found, self.strength = p_values, found, strength
        self.names, self.fs, self.fdr = panel.names, panel.fs, fdr
        self.partial, step = bool(blocks[0].partial), panel.fs / n_times
        self.band = float(blocks[0].indices[0] * step), float(blocks[-1].indices[-1] * step)
        self.unit, self._blocks, self._n_times = panel.unit, blocks, n_times
        # Frequencies in radians per step go with lags in steps.
        radians = isclose(self.fs, tau)
        self._rate, self._unit = (1.0, "step") if radians else (self.fs, self.unit or "time unit")

    def to_frame(self) -> DataFrame:
        """Return a row for each link that was found, strongest first.

        ===================  =====================================================================
        ``first, second``    the names, in the order of the columns
        ``strength``         see the attribute
        ``p_value``          not adjusted
        ``sign``             "positive" or "negative" once the lag is allowed for, or "unknown"
        ``leader``           a name; missing if the two are in step or the phase cannot tell
        ``lag, lag_error``   the length of the lead and its standard error, in the unit of time
                             of ``fs`` (steps by default); NaN if the phase cannot tell
        ``timing``           the last three in words
        ===================  =====================================================================

        A lead is a delay between the series as they were passed in. It does not prove a cause.
        """
        import pandas as pd

        signs = {1: "positive", -1: "negative", 0: "unknown"}
        rows = [
            link._asdict()
            | {
                "first": self.names[link.first],
                "second": self.names[link.second],
                "sign": signs[link.sign],
                "leader": None if link.leader is None else self.names[link.leader],
                "timing": self._timing(link),
            }
            for link in self._links
        ]
        frame = pd.DataFrame(rows, columns=[*Link._fields, "timing"])
        return frame.astype(dict.fromkeys(["strength", "p_value", "lag", "lag_error"], float))

    def plot(self) -> Figure:
        """Return a matplotlib figure of the series round a circle, with a line for each link."""
        from ..plots.network import network  # here, so that estimation needs no matplotlib

        return network(self)

    def __repr__(self) -> str:
        p, n_found = len(self.names), int(self.found.sum()) // 2
        kind, pairs = "partial" if self.partial else "ordinary", p * (p - 1) // 2
        units = f" cycles per {self.unit}" if self.unit else ""
        return (
            f"{n_found:,} {kind} link{'s' * (n_found != 1)} among {p} series "
            f"({pairs:,} pair{'s' * (pairs != 1)})\nfrequencies from {self.band[0]:.4g} to "
            f"{self.band[1]:.4g}{units}, false discovery rate {self.fdr:g}"
        )

    @cached_property
    def _links(self) -> list[Link]:
        first, second = np.nonzero(np.triu(self.found))
        timed = delays(self._blocks, self._n_times, first, second)
        links = []
        for i, j, (lag, error, sign) in zip(first.tolist(), second.tolist(), timed, strict=True):
            leader = (i if lag > 0 else j) if abs(lag) > SURE * error else None
            sizes = abs(lag) / self._rate, error / self._rate
            links.append(Link(i, j, self.strength[i, j], self.p_values[i, j], sign, leader, *sizes))
        return sorted(links, key=lambda link: -link.strength)

    def _timing(self, link: Link) -> str:
        if not link.sign:
            return "the phase cannot tell who leads"
        if link.leader is None:
            return f"in step, to within {self._duration(link.lag + SURE * link.lag_error, 2)}"
        return f"{self.names[link.leader]} leads by {self._duration(link.lag, 3)}"

    def _duration(self, length: float, digits: int) -> str:
        number = np.format_float_positional(length, digits, fractional=False, trim="-")
        return f"{number} {self._unit}{'s' * (number != '1')}"
