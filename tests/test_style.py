"""The course's style and a learner's own, in two threads that take turns in a fixed order."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event

import matplotlib as mpl
import matplotlib.style
import pytest
from matplotlib.figure import Figure

from specshrink_edu.explorers.base import Explorer
from specshrink_edu.explorers.controls import Slider
from specshrink_edu.plots.picture import Picture
from specshrink_edu.plots.style import course_style


@pytest.fixture(autouse=True)
def learners_settings_put_back():
    with mpl.rc_context():
        yield


class Pausing(Explorer):
    """Makes new artists and ticks on each move, once ``pause`` has returned."""

    _controls = {"top": Slider("Top", [1, 2, 30], 1)}  # noqa: RUF012
    _height = 1.0

    def pause(self):
        pass

    def _build(self, figure):
        self.axes = figure.subplots()

    def _update(self, top):
        self.pause()
        self.axes.clear()
        self.axes.plot([0, top], "o-", label="rise")
        self.axes.legend()
        return f"It rises to {top}."


@contextmanager
def mid_move(explorer, top):
    """Hold a move halfway, in a thread of its own, for the length of the block."""
    reached, resume = Event(), Event()
    explorer.pause = lambda: (reached.set(), resume.wait(60))
    with ThreadPoolExecutor(1) as thread:
        move = thread.submit(explorer.set, top=top)
        try:
            assert reached.wait(60)
            del explorer.pause
            yield
        finally:
            resume.set()
        move.result()


@pytest.fixture(scope="module")
def undisturbed():
    explorer = Pausing()
    explorer.set(top=30)
    return explorer._frame


def learners_plot():
    figure = Figure(figsize=(2, 1))
    figure.subplots().plot([0, 1], "o-")
    canvas = mpl.backends.backend_agg.FigureCanvasAgg(figure)
    return canvas.print_to_buffer()


def test_a_move_does_not_restyle_the_learners_plot():
    mpl.style.use("ggplot")
    settings, plot = dict(mpl.rcParams.copy()), learners_plot()
    with mid_move(Pausing(), 30):
        assert dict(mpl.rcParams.copy()) == settings
        assert learners_plot() == plot


@pytest.mark.parametrize("style", ["dark_background", "ggplot", {"savefig.bbox": "tight"}])
def test_a_style_chosen_during_a_move_is_kept_and_does_not_reach_us(style, undisturbed):
    explorer, still = Pausing(), Picture(0.2).bundle()
    with mid_move(explorer, 30):
        mpl.style.use(style)
        chosen = dict(mpl.rcParams.copy())
    assert dict(mpl.rcParams.copy()) == chosen
    assert explorer._frame == undisturbed
    assert Picture(0.2).bundle() == still


def test_a_learners_context_that_outlasts_a_move_does_not_bring_our_style_back():
    before, context = dict(mpl.rcParams.copy()), mpl.rc_context({"font.size": 30})
    with mid_move(Pausing(), 30):
        context.__enter__()
    assert mpl.rcParams["font.size"] == 30
    context.__exit__(None, None, None)
    assert dict(mpl.rcParams.copy()) == before


def test_two_moves_may_end_in_the_order_that_they_began(undisturbed):
    before, explorers = dict(mpl.rcParams.copy()), [Pausing(), Pausing()]
    moves = [mid_move(explorer, 30) for explorer in explorers]
    for move in moves:
        move.__enter__()
    for move in moves:
        move.__exit__(None, None, None)
    assert [explorer._frame for explorer in explorers] == [undisturbed] * 2
    assert dict(mpl.rcParams.copy()) == before


def test_of_two_moves_of_one_explorer_the_later_is_shown():
    explorer = Pausing()
    with ThreadPoolExecutor(1) as cell, mid_move(explorer, 2):
        later = cell.submit(explorer.set, top=30)
        with pytest.raises(TimeoutError):
            later.result(0.3)
    assert explorer._sentence == "It rises to 30."


def test_settings_can_still_be_changed_inside_the_style_and_end_with_it():
    before = dict(mpl.rcParams.copy())
    with course_style():
        with mpl.rc_context({"font.size": 30}):
            assert Figure().suptitle("", size="medium").get_size() == 30
        assert mpl.rcParams["font.size"] == (9.5 if mpl.__version_info__ >= (3, 10) else 30)
        mpl.rcParams["lines.linewidth"] = 7
        assert Figure().subplots().plot([])[0].get_linewidth() == 7
    assert dict(mpl.rcParams.copy()) == before
