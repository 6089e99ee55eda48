"""The stacked estimator against its literal rewrite."""

from collections.abc import Iterator

import literal_beyond
import numpy as np
from measuring import SPAN, Row, ms, panel, seconds

import specshrink_edu as ss


def rows() -> Iterator[Row]:
    x = panel(640, 64)
    expected = literal_beyond.stacked(x, SPAN)[1]
    np.testing.assert_allclose(ss.stacked(x, SPAN).matrix, expected, atol=1e-9)
    ours, literal = seconds(
        lambda: ss.stacked(x, SPAN).matrix, lambda: literal_beyond.stacked(x, SPAN), rounds=5
    )
    yield (
        "All stacked matrices, T = 640, p = 64, m = 19",
        "the literal rewrite in the tests",
        "at least 2× as fast",
        f"{literal / ours:.1f}× ({ms(ours)} against {ms(literal)})",
        literal >= 2 * ours,
    )
