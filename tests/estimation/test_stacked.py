"""The stacked estimator, against reference values and a literal rewrite."""

import json
from pathlib import Path

import literal
import literal_beyond
import numpy as np
import pytest
from numpy.testing import assert_allclose

import specshrink_edu as ss

REFERENCE = Path(__file__).parents[1] / "reference"


def test_reference_values():
    expected = json.loads((REFERENCE / "panel_stacked_links.json").read_text())
    estimate = ss.stacked(np.loadtxt(REFERENCE / "panel.csv", delimiter=",", skiprows=1), 9)
    assert estimate.weights == pytest.approx(expected["stacked_weights"], abs=1e-8)
    entries = [expected["stacked_entry_aa"], complex(*expected["stacked_entry_ab"])]
    assert_allclose(estimate.matrix[16, 0, :2], entries, atol=1e-8)


@pytest.mark.parametrize(
    ("n_times", "p", "span", "detrend"),
    [(261, 3, 11, "mean"), (64, 12, 5, None), (25, 30, 9, "mean"), (30, 1, 5, "mean")],
)
def test_literal_rewrite(n_times, p, span, detrend):
    x = literal.panel(0, n_times, p)
    weights, matrices = literal_beyond.stacked(x, span, fs=3, demean=bool(detrend))
    estimate = ss.stacked(x, span, fs=3, detrend=detrend)
    assert_allclose(list(estimate.weights.values()), weights, atol=1e-9)
    assert_allclose(estimate.matrix, matrices, atol=1e-9)
