"""Network.plot stays legible from 3 to 80 series, and keeps names as text."""

import io

import numpy as np
import pandas as pd
import pytest

import specshrink_edu as ss

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(("p", "common"), [(3, 0), (16, 1), (80, 1)])
def test_every_name_is_whole_distinct_and_clear_of_the_title_and_key(p, common):
    rng = np.random.default_rng(0)
    x = rng.normal(size=(128, p)) + common * rng.normal(size=(128, 1))
    names = [f"A rather long name for the series {i}" for i in range(p)]
    net = ss.links(pd.DataFrame(x, columns=names), partial=False)
    figure = net.plot()
    figure.draw_without_rendering()
    (axes,), n_links = figure.axes, net.found.sum() // 2
    assert len({text.get_text() for text in axes.texts[:p]}) == p
    others = [each.get_window_extent() for each in [*figure.texts, *figure.legends]]
    for box in (text.get_window_extent() for text in axes.texts):
        assert figure.bbox.count_contains(box.corners()) == 4 and not box.count_overlaps(others)
    curves = [line for line in axes.lines if len(line.get_xdata()) > 1]
    assert len(curves) + len(axes.collections[0].get_segments()) == n_links
    assert f"{n_links:,} ordinary links among {p} series" in figure.alt


def test_no_dot_is_clipped_and_a_thin_line_keeps_its_gaps():
    x = np.random.default_rng(0).normal(size=(2048, 3))
    x[:, 1] += 3 * x[:, 0]
    x[:, 2] -= 0.3 * x[:, 0]
    (axes,) = ss.links(x, partial=False).plot().axes
    assert not axes.collections[-1].get_clip_on()
    thinnest = min(axes.lines, key=lambda line: line.get_linewidth())
    assert thinnest.get_linewidth() < 1 and min(thinnest._dash_pattern[1]) >= 2  # points


def test_awkward_names_stay_text_and_the_arrow_leaves_the_leader():
    names = ["$a_$", "_hidden", "<b>x</b>", r"\$ and $\frac$", "two\nlines"]
    x = np.random.default_rng(0).normal(size=(512, 5))
    x[:, 0] -= np.roll(x[:, 2], 2)
    figure = ss.links(pd.DataFrame(x, columns=names), fdr=1e-4).plot()
    figure.savefig(io.BytesIO(), dpi=20)
    (axes,) = figure.axes
    assert axes.texts[0].get_text() == r"\$a_\$" and "<b>x</b> leads by" in figure.alt
    curve, _ = axes.lines
    assert np.allclose(curve.get_xydata()[[0, -1]], [axes.texts[2].xy, axes.texts[0].xy])
    assert curve.is_dashed()  # a negative link is not told by colour alone
