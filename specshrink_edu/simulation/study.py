"""Monte Carlo studies: integrated squared errors of several estimators on shared samples."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..estimation.checks import Floats, check_choice, check_count, check_span
from .errors import BUILT_IN, Scorer
from .models import FactorModel

Estimators = Iterable[str] | Mapping[str, str | Callable[[Floats, int], Any]]


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """The result of :func:`monte_carlo`.

    Attributes
    ----------
    errors : dict of arrays of shape (n_runs,)
        Each estimator's integrated squared error in each run.
    interrupted : bool
        Whether the study was stopped early. It holds the runs that were complete.
    """

    errors: dict[str, Floats]
    interrupted: bool = False

    @property
    def n_runs(self) -> int:
        """The number of complete runs."""
        return len(next(iter(self.errors.values())))

    @property
    def mise(self) -> dict[str, float]:
        """Each estimator's mean integrated squared error."""
        return {name: float(errors.mean()) for name, errors in self.errors.items()}

    @property
    def standard_error(self) -> dict[str, float]:
        """The standard error of each MISE."""
        return {name: _standard_error(errors) for name, errors in self.errors.items()}

    def difference(self, a: str, b: str) -> tuple[float, float]:
        """Return MISE(a) − MISE(b) and its standard error, from the paired runs."""
        check_choice("a", a, self.errors)
        check_choice("b", b, self.errors)
        differences = self.errors[a] - self.errors[b]
        return float(differences.mean()), _standard_error(differences)

    def __repr__(self) -> str:
        width, errors = max(map(len, self.errors)), self.standard_error
        title = f"MISE ± standard error, {self.n_runs} runs" + " (interrupted)" * self.interrupted
        rows = (
            f"{name:<{width}}  {mise:#.4g} ± {errors[name]:#.2g}"
            for name, mise in self.mise.items()
        )
        return "\n".join([title, *rows])


def _standard_error(values: Floats) -> float:
    return float(values.std(ddof=1) / np.sqrt(len(values)))


def monte_carlo(
    model: FactorModel,
    n_times: int,
    span: int,
    estimators: Estimators = ("averaged", "target", "ddsse", "empirical"),
    *,
    n_runs: int = 100,
    seed: int | None = 0,
    market: str = "mean",
    detrend: str | None = "mean",
    progress: bool = True,
) -> Study:
    """Estimate the MISE, the integral of ``E‖estimate − f‖²`` over (0, 2π], by simulation.

    Every estimator sees the same samples, so their differences are far more precise than
    their levels. Interrupting the study (Ctrl-C, or a notebook's stop button) returns the runs
    that are complete, once there are two.

    Parameters
    ----------
    model : FactorModel
        Or any object with its ``simulate(n_times, rng)`` and ``spectrum(frequencies)``.
    n_times, span : int
    estimators : names, or a dict from your labels to names or functions
        The names are ``"averaged"``, ``"target"``, ``"ddsse"``, ``"oracle"`` and the rules of
        :func:`ddmse`. A function is called as ``function(x, span)`` and returns an estimate
        with the default ``fs`` and no band, or an array of shape (T // 2 + 1, p, p).
    n_runs : int
    seed : int or None
        A longer study with the same seed begins with the same runs. None draws a fresh seed.
    market : {"mean", "pc"}
    detrend : {"mean", "linear", None}
        These two apply to the named estimators.
    progress : bool
        Show a progress bar once the study has taken a second.

    Returns
    -------
    Study

    Examples
    --------
    >>> import specshrink_edu as ss
    >>> study = ss.monte_carlo(ss.paper_model(), 256, 9, n_runs=20, progress=False)
    >>> gain, error = study.difference("averaged", "empirical")
    >>> gain > 5 * error
    True
    """
    from tqdm import tqdm  # the text bar, since a widget would not survive saving a notebook

    if not (hasattr(model, "simulate") and hasattr(model, "spectrum")):
        raise TypeError(
            f"model is a {type(model).__name__}, with no simulate and spectrum methods. "
            "Pass a FactorModel such as paper_model()."
        )
    n_runs = check_count("n_runs", n_runs, 2)
    span = check_span(span, check_count("n_times", n_times, 2))
    generator = np.random.default_rng(None if seed is None else check_count("seed", seed, 0))
    chosen = _labelled(estimators)
    scorer = Scorer(model, n_times, span, chosen, market, detrend)
    # Notebooks show stderr on red, like a fault.
    stream = sys.stdout if "ipykernel" in sys.modules else sys.stderr
    runs = []
    with tqdm(total=n_runs, unit="run", delay=1, file=stream, disable=not progress) as bar:
        try:
            for _ in range(n_runs):
                runs.append(scorer.errors(model.simulate(n_times, generator)))
                bar.update()
        except KeyboardInterrupt:
            if len(runs) < 2:
                raise
    return Study(dict(zip(chosen, np.array(runs).T, strict=True)), len(runs) < n_runs)


def _labelled(estimators: Any) -> dict[str, Any]:
    if isinstance(estimators, str) or not isinstance(estimators, Iterable):
        estimators = [estimators]
    if not isinstance(estimators, Mapping):
        listed = list(estimators)
        estimators = {getattr(each, "__name__", str(each)): each for each in listed}
        if len(estimators) < len(listed):
            raise ValueError("Two estimators have the same name. Pass a dict that labels each.")
    if not estimators:
        raise ValueError(f"estimators is empty. Choose from {', '.join(map(repr, BUILT_IN))}.")
    for estimator in estimators.values():
        if not callable(estimator):
            check_choice("estimator", estimator, BUILT_IN)
    return {str(label): estimator for label, estimator in estimators.items()}
