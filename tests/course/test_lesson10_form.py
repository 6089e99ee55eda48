"""The workbench's form, worked through its widgets as the browser works them."""

import base64
import gc
import html
import io
import re
from datetime import UTC, datetime

import ipywidgets
import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text
from PIL import Image

from specshrink_edu.explorers import view
from specshrink_edu.explorers.lesson10 import Workbench
from specshrink_edu.plots import lesson10 as plots
from specshrink_edu.plots.picture import Picture
from specshrink_edu.workbench import pages, results, saving

pytestmark = pytest.mark.filterwarnings("error")

NAMES = ["<b>x</b>", "$a_$", "=1+1", 'it\'s "q"', "_風"]
AMBIGUOUS = "date,a,b\n" + "".join(f"01/{m:02}/2024,{m * m % 7},{m % 5}\n" for m in range(1, 13))


@pytest.fixture
def drawn(monkeypatch):
    """The text of each picture. Painting is slow, so each becomes one pixel of its own colour."""
    texts = []

    def bundle(picture):
        texts.append({text.get_text() for text in picture.findobj(Text)})
        Image.new("RGB", (1, 1), len(texts)).save(png := io.BytesIO(), "PNG")
        return {"image/png": base64.b64encode(png.getvalue())}, {}

    monkeypatch.setattr(Picture, "bundle", bundle)
    return texts


@pytest.fixture
def bench(monkeypatch, tmp_path, drawn):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(view, "display", lambda *args, **kwargs: None)
    monkeypatch.setattr("specshrink_edu.workbench.bench._still", lambda page: b"")
    bench = Workbench()
    bench.show()
    drawn.clear()
    yield bench
    bench._close()


def table(names=NAMES, n_times=64):
    values = np.random.default_rng(0).standard_normal((n_times, len(names)))
    return pd.DataFrame(values + 2 * values[:, :1], columns=names).to_csv(index=False)


def upload(bench, text, name="file.csv"):
    file = {"name": name, "type": "", "size": 0, "last_modified": datetime.now(UTC)}
    work(bench, upload=[file | {"content": memoryview(text.encode())}])


def work(bench, **values):
    for name, value in values.items():
        (bench._form.steps if name == "step" else bench._form.controls[name]).value = value


def shown(bench, part):
    return html.unescape(getattr(bench._form, part).value)


def test_every_control_reaches_its_setting(bench, monkeypatch):
    page = pages.page(bench._results, 1)
    monkeypatch.setattr(pages, "page", lambda *_: page)
    work(bench, source="us_employment_levels")
    first, second, third = bench.data.columns[:3]
    moves = {
        "rows": ("1:-1", (1, 356)),
        "leave_out": (("", first), (first,)),
        "transform": ("logarithm", "log"),
        "no_transform": ((second,), (second,)),
        "difference": (True, True),
        "no_difference": ((third,), (third,)),
        "harmonics": ("2", 2),
        "partial": ("direct (partial)", True),
        "deseason": (True, True),
        "period": ("6.5", 6.5),
        "standardise": (True, True),
        "fs": ("1/2", 0.5),
        "held_out": ("the last third", 1 / 3),
        "span": ("11", 11),
        "low": ("0.1", 0.1),
        "high": ("0.2", 0.2),
        "market": ("the first PC", "pc"),
        "estimator": ("DDSSE", "DDSSE"),
        "first": (third, third),
        "second": (third, third),
    }
    assert bench._form.controls["first"].value == first
    for name, (typed, _) in moves.items():
        work(bench, **{name: typed})
    assert vars(bench._results.settings) == {name: value for name, (_, value) in moves.items()}
    work(bench, source="us_macro")
    assert (bench._form.controls["span"].value, len(bench.prepared)) == ("", 203)
    work(bench, source="us_employment_levels")
    assert bench._form.controls["transform"].value == "logarithm"
    assert bench.estimate.names[0] == second


def test_a_question_from_the_reader_is_answered_in_place(bench):
    upload(bench, AMBIGUOUS)
    assert "A question about file.csv" in shown(bench, "notes")
    assert "Still in use: U.S. macroeconomy" in shown(bench, "caption")
    work(bench, step=2)
    assert "file.csv was not read. Step 1 says why" in shown(bench, "error")
    work(bench, step=1)
    buttons = {button.tooltip: button for button in bench._form.answers.children}
    assert list(buttons) == ["dayfirst=True", "dayfirst=False"]
    buttons["dayfirst=True"].click()
    assert bench._form.answers.children == ()
    assert shown(bench, "error") == ""
    assert "12 per year" in shown(bench, "caption")
    work(bench, keywords="dayfirst=False")
    assert "1 per day" in shown(bench, "caption")
    work(bench, keywords="dayfrist=True")
    assert "dayfrist is not a keyword" in shown(bench, "error")
    assert bench.data.attrs["time_unit"] == "day"


def test_a_question_is_no_failure_and_speaks_no_code(bench):
    x = pd.read_csv(io.StringIO(table(list("abc"))))
    x.loc[[5, 9], "a"], x.loc[20, "b"] = -99, np.nan
    upload(bench, x.to_csv(index=False))
    for words, label in [
        ("far outside the other values", "Gaps, if it stands for a gap"),
        ("Interpolate suits a few short gaps", "Interpolate, to bridge 3 of 192 values"),
    ]:
        assert (shown(bench, "error"), bench._form.image.layout.display) == ("", "none")
        assert words in shown(bench, "notes") and "Pass" not in shown(bench, "notes")
        button = bench._form.answers.children[0]
        assert button.description == label
        button.click()
    assert (bench.data.shape, bench._form.image.layout.display) == ((64, 3), None)


def test_step_2_names_what_its_lists_have_scrolled_away(bench):
    bench.set(leave_out=["pop", "infl"], no_difference="realint", step=2)
    assert "Left out: pop, infl. No differences: realint." in shown(bench, "notes")


def test_bad_files_and_bad_typing_lose_nothing(bench, tmp_path):
    upload(bench, table())
    work(bench, span="9")
    data, picture = bench.data, bench._form.image.value
    for attempt, message in [
        (lambda: upload(bench, "a,b\n1,2\n3,<i>oops\n5,6\n"), "<i>oops"),
        (lambda: upload(bench, ""), "was not read"),
        (lambda: work(bench, path="missing.csv"), "not found"),
        (lambda: work(bench, span="nine"), "'nine' is not a number"),
        (lambda: work(bench, rows="1-5"), "not a range of rows"),
    ]:
        attempt()
        assert message in shown(bench, "notes" if "oops" in message else "error")  # it is asked
        assert "<i>" not in bench._form.error.value + bench._form.notes.value
        assert bench.data.equals(data)
        assert (bench._form.image.value, bench._form.controls["span"].value) == (picture, "9")
    (tmp_path / "missing.csv").write_text(table(n_times=40))
    bench._form.controls["again"].click()
    assert (shown(bench, "error"), len(bench.data)) == ("", 40)
    assert bench.estimate.span == 9  # the same series keep their settings
    upload(bench, table(["a", "b"]))
    assert bench._form.controls["span"].value == ""


def test_settings_that_cannot_work_replace_the_picture_until_mended(bench):
    work(bench, step=2)
    picture = bench._form.image.value
    work(bench, transform="logarithm")
    assert "no logarithm" in shown(bench, "error")
    assert bench._form.image.value != picture
    work(bench, leave_out=("infl", "realint"))
    assert shown(bench, "error") == ""


@pytest.mark.parametrize(
    ("change", "settings", "message", "remedy"),
    [
        (lambda x: x.assign(e=x["a"]), {}, "duplicates.* step 2, leave out", {"leave_out": "e"}),
        (lambda x: x.assign(e=3), {}, "is constant.* step 2, leave out", {"leave_out": "e"}),
        (lambda x: x.assign(e=-x.sum(axis=1)), {}, "sum to zero.* leave out", {"leave_out": "e"}),
        (lambda x: x, {"rows": (0, 20)}, "table has 20 rows.* least 29", {"rows": None}),
        (lambda x: x, {"rows": (0, 32)}, "table has 32 rows.* least 35", {"rows": (0, 35)}),
        (lambda x: x, {"high": 0.1}, "band from 0.0 to 0.1 is too narrow", {"high": 0.3}),
        (lambda x: x, {"high": 0.22}, "band from 0.0 to 0.22 is too narrow", {"high": 0.3}),
    ],
)
def test_what_cannot_be_tested_gets_a_cause_and_a_way_on(bench, change, settings, message, remedy):
    upload(bench, change(pd.read_csv(io.StringIO(table(list("abc"))))).to_csv(index=False))
    bench.set(**settings, step=5)
    text = shown(bench, "error") + shown(bench, "notes")
    assert re.search(message, text)
    assert not re.search(r"\b(x has|Drop|(band|fs|partial|market)=)", text)
    bench.set(**remedy)
    assert shown(bench, "error") == ""
    assert "Partial coherence: p" in shown(bench, "notes")


def test_names_stay_text_in_the_page_and_the_plots(bench, drawn):
    upload(bench, table(), name="<b>$a_$'\".csv")
    for step in (4, 5):
        work(bench, step=step)
        assert shown(bench, "error") == ""
        assert "<b>$a_$'\".csv" in shown(bench, "caption")
        assert "<b>" not in bench._form.caption.value + bench._form.notes.value
    assert "<b>x</b> and $a_$ are linked" in shown(bench, "notes")
    # Matplotlib draws \$ as a dollar sign, and would fail on $a_$ as mathematics.
    assert {"<b>x</b>", r"\$a_\$", "=1+1", 'it\'s "q"'} <= drawn[0]
    assert {"<b>x</b>", r"\$a_\$"} <= drawn[1] & drawn[2]


def test_one_series_has_an_estimate_but_no_link(bench, drawn):
    upload(bench, table(["alone"]))
    for step in (2, 3, 4):
        work(bench, step=step)
        assert shown(bench, "error") == ""
    assert "not scored" in drawn[2]
    assert "needs two series that vary" in drawn[3]
    work(bench, step=5)
    assert "a link needs two. Bring a file with more" in shown(bench, "error")
    bench._form.controls["save"].click()
    assert "Download results.zip" in shown(bench, "saved")


def test_the_drawn_coherence_is_the_estimates(bench):
    bench.set(difference=True, first="unemp", second="realinv", estimator="DDMSE")
    estimate, pair = bench.estimate, bench._results.pair
    figure = plots.estimate(estimate, pair, plots.pair_coherence(estimate, pair), "year")
    powers, coherence, intensity = figure.axes
    i, j = (estimate.names.index(name) for name in ("unemp", "realinv"))
    np.testing.assert_allclose(powers.lines[-1].get_ydata(), estimate.matrix[:, j, j].real)
    expected = np.c_[estimate.frequencies, estimate.squared_coherence()[:, i, j]]
    np.testing.assert_allclose(coherence.lines[0].get_xydata(), expected)
    assert (intensity.lines[0].get_ydata() == estimate.intensity).all()


def test_a_saved_upload_is_what_the_code_reads(bench, monkeypatch):
    upload(bench, table(), name="../up.csv")
    work(bench, step=5, folder="out/<b>")
    bench._form.controls["save"].click()
    assert 'download="&lt;b&gt;.zip"' in bench._form.saved.value
    assert bench.code in shown(bench, "saved")
    run = {}
    exec(bench.code, run)
    assert (run["estimate"].matrix == bench.estimate.matrix).all()
    monkeypatch.setattr(saving, "LARGEST_DOWNLOAD", 100)
    bench._form.controls["save"].click()
    assert "<b>-2" in shown(bench, "saved")
    assert "file browser" in shown(bench, "saved")


def test_it_says_what_it_is_doing_and_shows_a_failure(bench, monkeypatch):
    said = io.StringIO()
    bench._form.caption.observe(lambda change: said.write(change["new"]), "value")
    work(bench, step=3)
    assert "Fitting DDMSE, likelihood to 102 rows" in said.getvalue()
    assert "Fitting stacked to 102 rows: 100%" in said.getvalue()
    monkeypatch.setattr(results, "compare", lambda *_, **__: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        work(bench, span="5")
    assert "ZeroDivisionError" in shown(bench, "error")
    assert "ss-busy" not in bench._form.root._dom_classes


def test_closing_releases_every_widget_and_keeps_the_work(bench):
    def n_open():
        return sum(
            issubclass(type(each), ipywidgets.Widget) and each.comm is not None
            for each in gc.get_objects()
        )

    work(bench, span="9")
    bench._close()
    before = n_open()
    bench.show()
    jammed = bench._form.controls["upload"]
    bench.show()
    assert bench._form.controls["upload"] is not jammed
    assert bench._form.controls["span"].value == "9"
    bench._close()
    assert n_open() == before
