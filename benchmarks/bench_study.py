"""The paper's whole study, against a literal version on the same samples."""

import time
from collections.abc import Iterator

import literal_study
import numpy as np
from measuring import Row

import specshrink_edu as ss

SETTINGS = [(sd, 19) for sd in (0.25, 0.5, 1, 1.5, 2)] + [(1, m) for m in (7, 13, 31, 45, 61)]


def rows() -> Iterator[Row]:
    ours = literal = 0.0
    for sd, span in SETTINGS:
        model, start = ss.paper_model(sd), time.perf_counter()
        study = ss.monte_carlo(
            model, 1024, span, literal_study.NAMES, n_runs=1500, detrend=None, progress=False
        )
        middle = time.perf_counter()
        expected = literal_study.mise(model, 1024, span, 1500)
        ours, literal = ours + middle - start, literal + time.perf_counter() - middle
        np.testing.assert_allclose(list(study.mise.values()), expected, rtol=1e-9)
    yield (
        "The paper's study: 10 settings × 1500 runs, 8 estimators",
        "a literal p × p loop",
        "3× faster",
        f"{literal / ours:.1f}× faster ({ours:.0f} s against {literal:.0f} s)",
        literal >= 3 * ours,
    )
