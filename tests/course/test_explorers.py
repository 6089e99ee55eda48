"""Every explorer, through the ends of each control and their corners."""

import gc
import io
import itertools
import weakref
from types import SimpleNamespace

import ipywidgets
import numpy as np
import pytest
from course_contents import EXPLORERS
from matplotlib.lines import Line2D
from PIL import Image

from specshrink_edu.explorers import view
from specshrink_edu.explorers.lesson01 import RankOne

pytestmark = pytest.mark.filterwarnings("error")
every_explorer = pytest.mark.parametrize("name", EXPLORERS)


@pytest.fixture(autouse=True)
def displayed(monkeypatch):
    shown = []
    monkeypatch.setattr(view, "display", lambda *args, **kwargs: shown.append((args[0], kwargs)))
    return shown


def move(explorer, name, value):
    """Work a control through its widget, as the browser does."""
    widget = explorer._widgets[name]
    if isinstance(widget, ipywidgets.Button):
        widget.click()
    else:
        widget.value = value
    assert explorer._view.error.value == ""


def assert_curves_within_axes(explorer, state):
    lines = [a for a in explorer._canvas.live if isinstance(a, Line2D) and a.get_visible()]
    for line in lines:
        data = line.get_xydata()
        data = data[~np.isnan(data).any(axis=1)]
        points = (line.get_transform() - line.axes.transAxes).transform(data)
        assert ((points > -1e-3) & (points < 1 + 1e-3)).all(), (line, state)


def assert_text_within_figure(explorer, state):
    figure = explorer._canvas.figure
    drawn = [axes.get_tightbbox() for axes in figure.axes if axes.get_visible()]
    for box in [*drawn, *(legend.get_window_extent() for legend in figure.legends)]:
        assert min(box.x0, box.y0) >= -1, state
        assert box.x1 <= figure.bbox.x1 + 1, state
        assert box.y1 <= figure.bbox.y1 + 1, state


def drive(explorer):
    """Visit each end of each control alone, then every corner."""
    controls = explorer._controls
    defaults = dict(explorer._state)
    for name, control in controls.items():
        pictures = {bytes(explorer._view.image.value)}
        for value in control.ends():
            move(explorer, name, value)
            pictures.add(bytes(explorer._view.image.value))
            assert_curves_within_axes(explorer, explorer._state)
        assert len(pictures) > 1, f"{name} changes nothing"
        blitted = explorer._frame
        explorer._canvas.invalidate()
        explorer.set()
        assert explorer._frame == blitted, f"{name} moves an artist that is not live"
        explorer.set(**defaults)
    frames = set()
    for corner in itertools.product(*(control.ends() for control in controls.values())):
        state = dict(zip(controls, corner, strict=True))
        explorer.set(**state)
        assert_curves_within_axes(explorer, state)
        if (frame := str(explorer._canvas._frame())) not in frames:
            frames.add(frame)
            assert_text_within_figure(explorer, state)
        assert 20 < len(explorer._sentence) <= 230, state  # two lines
        assert "nan" not in explorer._sentence.lower().split(), state


@every_explorer
def test_ends_and_corners(name):
    explorer = EXPLORERS[name]()
    assert len(explorer._controls) <= 5
    for key, control in explorer._controls.items():
        control.check(key, control.default)
        assert len(control.label) <= 28, "a longer label leaves no room for its slider"
    explorer.show()
    drive(explorer)
    explorer._close()


@pytest.mark.parametrize(
    "trigger", [lambda s: s["n_series"] == 12 and s["n_times"] == 32, lambda s: s["seed"] == 2]
)
def test_an_exception_planted_in_a_callback_fails_the_drive(trigger):
    class Broken(RankOne):
        def _update(self, **state):
            if trigger(state):
                raise RuntimeError("<planted>")
            return super()._update(**state)

    explorer = Broken()
    explorer.show()
    with pytest.raises((RuntimeError, AssertionError), match="planted"):
        drive(explorer)
    assert "RuntimeError: &lt;planted&gt;" in explorer._view.error.value
    explorer.set(n_series=4, seed=0)
    assert explorer._view.error.value == ""


def test_the_display_has_a_still_and_a_description(displayed):
    RankOne(n_series=3).show()
    ((bundle, options),) = displayed
    assert "rank 1 of 3" in bundle["text/plain"]
    assert options["metadata"]["image/png"]["alt"] == bundle["text/plain"]
    assert Image.open(io.BytesIO(bundle["image/png"])).width == 1680
    assert options["metadata"]["specshrink_edu"] == {
        "explorer": "RankOne",
        "module": RankOne.__module__,
        "settings": {"n_series": 3},
    }


def test_the_display_is_what_ipywidgets_8_would_make_but_needs_only_7(displayed, monkeypatch):
    bundle_of = ipywidgets.Widget._repr_mimebundle_
    monkeypatch.delattr(ipywidgets.Widget, "_repr_mimebundle_")
    explorer = RankOne()
    explorer.show()
    kind = "application/vnd.jupyter.widget-view+json"
    assert displayed[0][0][kind] == bundle_of(explorer._view.root)[kind]


def test_a_live_frame_is_sharp_and_close_to_what_was_drawn():
    explorer = RankOne()
    explorer.show()
    widget = explorer._view.image
    frame = Image.open(io.BytesIO(widget.value))
    assert (frame.format.lower(), frame.width) == (widget.format, 2 * int(widget.width))
    assert abs(np.asarray(frame, float) - explorer._canvas.pixels()[..., :3]).mean() < 1


def test_a_new_record_is_announced_even_if_it_reads_like_the_last():
    explorer = RankOne()
    explorer.show()
    sentence, captions = explorer._sentence, {explorer._view.caption.value}
    for _ in range(2):
        move(explorer, "seed", None)
        captions.add(explorer._view.caption.value)
    assert explorer._sentence == sentence and len(captions) == 3


def test_unknown_settings_are_named():
    with pytest.raises(TypeError, match="no control 'span'; it has n_times"):
        RankOne(span=3)
    with pytest.raises(ValueError, match=r"n_series=99 .* Choose from 2, 3"):
        RankOne(n_series=99)


def test_running_a_cell_again_releases_its_explorer_and_no_other(monkeypatch):
    def run(cell, execution):
        request = {"metadata": {"cellId": cell}, "header": {"msg_id": execution}}
        shell = SimpleNamespace(kernel=SimpleNamespace(get_parent=lambda: request))
        monkeypatch.setattr(view, "get_ipython", lambda: shell)
        explorer = RankOne()
        explorer.show()
        return weakref.ref(explorer._canvas.figure)

    first, beside, other = run("a", "1"), run("a", "1"), run("b", "2")
    gc.collect()
    assert first() is not None
    latest = run("a", "3")
    gc.collect()
    assert (first(), beside()) == (None, None)
    assert None not in (other(), latest())
