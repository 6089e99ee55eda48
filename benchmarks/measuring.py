"""Side-by-side timing, peak memory, and the panel that the estimator benchmarks share."""

import time
import tracemalloc
from collections.abc import Callable
from statistics import median

import numpy as np

import specshrink_edu as ss
from specshrink_edu.estimation.checks import Floats

Row = tuple[str, str, str, str, bool | None]  # work, against, target, measured, met
Job = Callable[[], object]
SPAN = 19


def panel(n_times: int = 4096, n_series: int = 64) -> Floats:
    """Draw from a two-factor model like the paper's, of any size."""
    loadings = np.random.default_rng(0).uniform(0.3, 1, (n_series, 2))
    return ss.FactorModel(loadings, ss.paper_model().factors, 0.3).simulate(n_times, rng=0)


def seconds(*jobs: Job, rounds: int = 15) -> list[float]:
    """Return each job's median time. They take turns, so that a busy spell hits all alike."""
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(rounds):
        for job, own in zip(jobs, times, strict=True):
            start = time.perf_counter()
            job()
            own.append(time.perf_counter() - start)
    return [median(own) for own in times]


def peak_bytes(job: Job) -> int:
    """Return the most memory that a job holds at once, NumPy's arrays included."""
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def ms(duration: float) -> str:
    return f"{1000 * duration:,.0f} ms"
