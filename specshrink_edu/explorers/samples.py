"""Simulated panels that several lessons share. A sample stays fixed while its size changes."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from ..estimation.checks import Floats
from ..simulation.models import FactorModel, paper_model

MOST_SERIES = 40


@lru_cache(maxsize=64)
def wide_model(n_series: int, second_factor_sd: float = 1.0) -> FactorModel:
    """The paper's model with up to 40 series: its own five, then more drawn by its recipe."""
    paper, rng = paper_model(second_factor_sd), np.random.default_rng(2008)
    loadings = np.vstack([paper.loadings, rng.uniform(0.3, 1, (MOST_SERIES - 5, 2))])
    noise = np.concatenate([paper.noise_variance, rng.uniform(0.2, 0.4, MOST_SERIES - 5)])
    return FactorModel(loadings[:n_series], paper.factors, noise[:n_series])


@lru_cache(maxsize=4)
def wide_sample(seed: int, n_times: int = 1024, second_factor_sd: float = 1.0) -> Floats:
    """A draw of all 40 series. Its first rows and columns are a draw from the smaller models."""
    x = wide_model(MOST_SERIES, second_factor_sd).simulate(n_times, rng=seed)
    x.flags.writeable = False
    return x
