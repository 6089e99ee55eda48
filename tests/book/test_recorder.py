"""The recorder and its player, on explorers made for the purpose."""

import os
import subprocess
import sys

import nbformat
import numpy as np
import pytest
from book_reader import ROOT, Live, differ, reading, wake
from browser.conftest import browser  # noqa: F401
from livebook import pages, sources, states
from livebook.jobs import Recording
from livebook.recorder import record
from livebook.renderer import Unrecordable
from nbformat.v4 import new_code_cell, new_notebook, new_output
from PIL import Image
from toy_explorers import ARTISTS, Everything, Tally

from specshrink_edu.explorers.controls import Slider


@pytest.fixture(scope="module")
def live(browser, tmp_path_factory):  # noqa: F811
    book = tmp_path_factory.mktemp("book")
    job = Recording("toy_explorers", "Everything", {"k": 2}, states.MOST_SETTINGS)
    (folder := book / pages.FOLDER / "toy").mkdir(parents=True)
    job.fill(folder)
    static = (ROOT / "docs/static").as_uri()
    (path := book / "notebooks/toy.html").parent.mkdir()
    path.write_text(
        f'<meta charset="utf-8"><link rel="stylesheet" href="{static}/book.css">'
        f'<script src="{static}/painter.js"></script><script src="{static}/player.js"></script>'
        f"<article>{pages.explorer(book, 'toy', 'A toy.')}</article>"
    )
    with reading(browser, path) as page:
        yield Live(wake(page)[0], job)


@pytest.mark.slow
def test_a_control_starts_at_its_preset_and_its_words_stay_text(live):
    slider = live.root.get_by_role("slider", name="Size", exact=True)
    assert slider.get_attribute("aria-valuetext") == "2 <b>units</b>"
    slider.press("ArrowLeft")
    assert slider.get_attribute("aria-valuetext") == "1 <b>units</b>"
    assert live.root.get_by_role("status").text_content() == "The <i>text</i> of size 1."
    alternative = "Chart. Beside it. Axes. The <i>text</i> of size 1."
    assert live.root.get_by_role("img", name=alternative).count() == 1
    assert live.root.locator("b, i").count() == 0


@pytest.mark.slow
@pytest.mark.parametrize("phone", [False, True], ids=["wide", "phone"])
def test_every_kind_of_artist_is_painted_as_matplotlib_draws_it(live, phone):
    live.lay_out(phone)
    canvas, wrong = live.explorer._canvas, {}
    for i, kind in enumerate(ARTISTS):
        differences = live.differences({"kind": kind, "k": 2, "rescaled": i % 2 == 1})
        frame = Image.fromarray(canvas.pixels().copy())
        canvas.live[0].set_visible(False)
        inked = differ(frame, Image.fromarray(canvas.pixels()))
        # A small artist could be missing altogether, and the whole picture be within 2 %.
        if differences.mean() > 0.02 or differences[inked].mean() > 0.25 or inked.sum() < 50:
            wrong[kind] = differences.mean(), differences[inked].mean(), inked.sum()
    assert wrong == {}


@pytest.mark.parametrize("is_live", [True, False])
@pytest.mark.parametrize(
    "draw",
    [
        lambda axes: axes.pcolormesh(np.eye(2), shading="gouraud"),
        lambda axes: axes.plot([0, 1], agg_filter=lambda image, dpi: (image, 0, 0))[0],
    ],
    ids=["shading", "filter"],
)
def test_an_artist_that_cannot_be_recorded_is_an_error(draw, is_live):
    explorer = Tally()
    artist = draw(explorer._dot.axes)
    if is_live:
        explorer._live(artist)
    with pytest.raises(Unrecordable, match="the player has no Gouraud shading, filters or TeX"):
        record(explorer)


@pytest.mark.slow
def test_such_an_artist_stops_the_build_which_names_it(tmp_path):
    said = {"explorer": "Shaded", "module": "toy_explorers", "settings": {}}
    output = new_output("display_data", metadata={"specshrink_edu": said})
    nbformat.write(new_notebook(cells=[new_code_cell(outputs=[output])]), tmp_path / "index.ipynb")
    (tmp_path / "conf.py").write_text('extensions = ["livebook", "myst_nb"]')
    done = subprocess.run(
        [sys.executable, "-m", "sphinx", tmp_path, tmp_path / "book"],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        capture_output=True,
        text=True,
    )
    assert done.returncode != 0
    assert "Shaded failed. The book cannot record <matplotlib.collections.QuadMesh" in done.stderr
    assert list(tmp_path.glob("book/_live/*/recording.js")) == []


def test_an_explorer_with_a_memory_is_recorded_as_if_new_in_each_state():
    assert not states.remembers(Everything())
    recording = record(Tally())
    said = [recording["sentences"][i] for i in np.cumsum(recording["states"][0])]
    assert said == [f"{k} has {clicks}" for clicks in range(3) for k in range(10)]


def test_thinned_sliders_keep_their_ends_and_their_preset():
    class Large(Tally):
        _controls = {name: Slider(name, range(40), 1) for name in ("k", "clicks")}  # noqa: RUF012

    explorer = Large(k=17)
    assert [len(each) for each in states.choose(explorer, 1600).values()] == [40, 40]
    for most in (9, 50, 1599):
        k, clicks = (list(each.values()) for each in states.choose(explorer, most).values())
        assert most / 2 < len(k) * len(clicks) <= most
        assert {0, 17, 39} <= set(k) and {0, 1, 39} <= set(clicks)
        assert k == sorted(k) and clicks == sorted(clicks)


def test_a_recording_depends_on_what_its_module_imports_and_on_no_other_lesson():
    files = sources.reached("import specshrink_edu.explorers.lesson01")
    names = {path.relative_to(ROOT / "specshrink_edu").as_posix() for path in files}
    assert {"explorers/lesson01.py", "plots/style.py", "simulation/models.py"} <= names
    assert not {"explorers/lesson09.py", "exercises/lesson01.py", "jupyter/cli.py"} & names
    assert any(f.name == "us_employment.csv" for f in sources.reached("import specshrink_edu"))


def test_a_job_is_renamed_when_its_presets_or_its_sources_change(monkeypatch, tmp_path):
    def folder(text, settings):
        (tmp_path / "module.py").write_text(text)
        return Recording("module", "Name", settings, 10).folder

    monkeypatch.setattr(sources, "reached", lambda code: {tmp_path / "module.py"})
    assert folder("a = 1", {}) == folder("a = 1", {})
    assert len({folder("a = 1", {}), folder("a = 2", {}), folder("a = 1", {"k": 2})}) == 3
