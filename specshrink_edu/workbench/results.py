"""One data set and its settings. Each result is computed when asked for, and then kept."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import pandas as pd

from ..analysis import Comparison, advise, compare, finding, prepare
from ..analysis.comparison import fit, hold_out, named, suggest_span, with_warnings
from ..estimation.estimate import SpectralEstimate
from ..estimation.links import links
from ..estimation.network import Network
from ..estimation.span import SpanSelection
from .settings import Settings, in_form
from .sources import Source

R = TypeVar("R")


class Results:
    """The workbench without its widgets. ``say`` is told what is being computed.

    A result that the settings do not allow raises a ValueError that says what to change.
    """

    def __init__(self, source: Source, say: Callable[[str], None] = lambda _: None) -> None:
        self.say = say
        say(f"Reading {source.label}…")
        self.source, self.data = with_warnings(source.read)[0]
        self.settings = Settings()
        self._kept: dict[str, tuple[Any, Any]] = {}

    def set(self, **changes: Any) -> None:
        """Change settings: all of them, or none if one is refused."""
        self.settings = self.settings.changed(self.data, **changes)

    def keep(self, doing: str, key: Any, compute: Callable[[], R]) -> R:
        """Return the result of ``doing``, computed afresh if ``key`` or the preparation is new.

        Warnings are dropped, since a callback has nowhere to print them. The pages show those of
        the reader, the estimators and the test.
        """
        key = key, self.rows, self.names, self.steps()
        if doing not in self._kept or self._kept[doing][0] != key:
            self.say(f"{doing}…")
            self._kept[doing] = key, with_warnings(compute)[0]
        return self._kept[doing][1]

    @property
    def fs(self) -> float:
        """Samples per unit of time: the user's, else the file's, else 1."""
        return self.settings.fs or float(self.data.attrs.get("fs", 1))

    @property
    def time_unit(self) -> str:
        """The unit of time that ``fs`` refers to."""
        own = self.fs == self.data.attrs.get("fs", 1)
        return self.data.attrs.get("time_unit", "row") if own else f"{self.fs:.6g} rows"

    @property
    def names(self) -> list[str]:
        """The series in use."""
        return [name for name in self.data.columns if name not in self.settings.leave_out]

    @property
    def pair(self) -> tuple[str, str]:
        """The two series in question: the user's if they are in use, else the first that are."""
        names, first, second = self.names, self.settings.first, self.settings.second
        first = first if first in names else names[0]
        other = next((name for name in names if name != first), first)
        return str(first), str(second if second in names else other)

    @property
    def rows(self) -> range:
        """The numbers of the rows in use, in the table as read."""
        return range(*self.settings.rows or (len(self.data),))

    def steps(self) -> dict[str, Any]:
        """The keywords of ``prepare``."""
        s, names = self.settings, self.names

        def all_but(spared: tuple[str, ...]) -> bool | list[str]:
            return set(names).isdisjoint(spared) or [name for name in names if name not in spared]

        steps = {s.transform: all_but(s.no_transform)} if s.transform else {}
        season = {"deseason": True, "period": s.period, "harmonics": s.harmonics}
        others = {"difference": s.difference and all_but(s.no_difference)}
        every = steps | others | (season if s.deseason else {}) | {"standardise": s.standardise}
        return {step: value for step, value in every.items() if value}

    def units(self) -> dict[str, Any]:
        """The keywords ``fs`` and, if there is one, ``band``."""
        low, high = self.settings.low, self.settings.high
        units: dict[str, Any] = {"fs": "auto" if self.fs == self.data.attrs.get("fs") else self.fs}
        if low is not None or high is not None:
            units["band"] = (low or 0.0, max(self.fs / 2, low or 0) if high is None else high)
        return units

    def comparing(self) -> dict[str, Any]:
        """The keywords of ``compare``, but for those that are its defaults."""
        chosen = {name: getattr(self.settings, name) for name in ("span", "held_out", "market")}
        return {k: v for k, v in chosen.items() if v != getattr(Settings, k)} | self.units()

    def prepared(self) -> pd.DataFrame:
        """The rows and series in use, after step 2."""
        x = self.data.iloc[self.rows.start : self.rows.stop][self.names]
        return self.keep("Preparing", None, partial(prepare, x, **self.steps()))

    def advice(self) -> list[str]:
        """What still looks wrong with the prepared rows."""
        x, period = self.prepared(), self.settings.period
        check = partial(advise, x, period, "difference" in self.steps(), self.rows.stop - len(x))
        return self.keep("Checking the series", period, check)

    def suggestion(self) -> SpanSelection:
        """The span that cross-validation prefers within the fitting rows."""
        x, held_out, units = self.prepared(), self.settings.held_out, self.units()
        key = held_out, units
        return self.keep(
            "Choosing a span", key, lambda: suggest_span(hold_out(x, held_out)[0], **units)
        )

    def comparison(self) -> Comparison:
        """Every estimator, scored on the held-out rows."""
        x, keywords = self.prepared(), self.comparing()
        run = partial(compare, x, **keywords, progress=self.say)
        return self.keep("Comparing the estimators", keywords, run)

    def span_for(self, estimator: str) -> int | None:
        """The user's span, else the suggested one; but ``stacked`` chooses its own."""
        return self.settings.span or (None if estimator == "stacked" else self.suggestion().span)

    def fitted(self) -> tuple[str, SpectralEstimate, str]:
        """The user's estimator, else the best that can take all the rows; its fit; any warning."""
        if (name := self.settings.estimator) is not None:
            return name, *self._fit(name)
        best, losses, notes = self.comparison().best, self.comparison().losses, ""
        for name in sorted(losses, key=lambda name: (name != best, losses[name])):
            try:
                estimate, warning = self._fit(name)
                return name, estimate, notes + warning
            except ValueError as error:
                notes += f"{name} scored better, but cannot be fitted to all the rows. {error} "
        raise ValueError(notes)

    def _fit(self, name: str) -> tuple[SpectralEstimate, str]:
        function, span, units = named(name, self.settings.market), self.span_for(name), self.units()
        run = partial(fit, name, function, self.prepared(), span, **units, progress=self.say)
        return self.keep("Fitting all the rows", (name, function.keywords, span, units), run)

    def tested(self) -> tuple[Network, Network | None, str]:
        """The ordinary links, and the partial ones if they can be tested, and any remark."""
        x, units = self.prepared(), self.units()

        def test() -> tuple[Network, Network | None, str]:
            ordinary, warning = with_warnings(partial(links, x, partial=False, **units))
            try:
                return ordinary, links(x, **units) if x.shape[1] > 2 else None, warning
            except ValueError as error:
                return ordinary, None, f"Direct links could not be tested. {error} {warning}"

        return self.keep("Testing every pair", units, test)

    def finding(self) -> list[str]:
        """The finding, and any reason to doubt it."""
        ordinary, direct, remark = self.tested()
        doubts = [in_form(remark.strip())] if remark else []
        # The test is free of units.
        if advice := [each for each in self.advice() if not each.startswith("Mixed units")]:
            doubts.append(
                f"Step 2 still has warnings, which can mean false links. {' '.join(advice)}"
            )
        return [*finding(ordinary, direct, self.pair, self.prepared()), *doubts]
