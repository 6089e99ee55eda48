"""SpectralEstimate.plot stays legible from 1 to 80 series, and keeps names as text."""

import itertools

import literal
import numpy as np
import pandas as pd
import pytest

import specshrink_edu as ss

pytestmark = pytest.mark.filterwarnings("error", "ignore:The intensity is below")


def drawn(estimate, *series):
    figure = estimate.plot(*series)
    figure.draw_without_rendering()
    return figure


@pytest.mark.parametrize("p", [1, 2, 6, 20, 80])
def test_nothing_is_cut_off_or_overlaps(p):
    names = [f"A rather long name for series {i}" for i in range(p)]
    figure = drawn(ss.ddmse(pd.DataFrame(literal.panel(0, 64, p), columns=names), 9))
    boxes = [axes.get_tightbbox() for axes in figure.axes]
    for box in boxes:
        assert figure.bbox.padded(1).count_contains(box.corners()) == 4
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
    for axes in figure.axes:
        assert len(axes.lines) <= 6
        labels = [label.get_window_extent() for label in axes.get_yticklabels()]
        assert not (axes.images and any(a.overlaps(b) for a, b in itertools.pairwise(labels)))


def test_the_curves_are_the_estimate():
    estimate = ss.averaged_periodogram(pd.DataFrame(literal.panel(1), columns=list("abcd")), 7)
    power, coherence, _, phase = drawn(estimate, ["d", 1]).axes
    assert np.allclose(power.lines[0].get_ydata(), estimate.power()[:, 3])
    assert np.allclose(coherence.lines[0].get_ydata(), estimate.squared_coherence()[:, 3, 1])
    assert np.allclose(phase.lines[0].get_ydata(), estimate.phase()[:, 3, 1])
    with pytest.raises(ValueError, match=r"Not found: \['e'\]"):
        estimate.plot(["a", "e"])


def test_names_stay_text_in_a_singular_estimate_at_one_frequency():
    frame = pd.DataFrame(literal.panel(2), columns=["$a_$", "_hidden", "<b>x</b>", 'it\'s "q"'])
    legend = drawn(ss.periodogram(frame, fs=48, band=(3, 3))).axes[0].get_legend()
    assert len(legend.get_texts()) == 4
    assert legend.get_texts()[0].get_text() == r"\$a_\$"
