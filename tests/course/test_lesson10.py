"""The workbench without its widgets: its numbers, its files, and what the lesson says of it."""

import csv
import io
import runpy
import zipfile

import numpy as np
import pandas as pd
import pytest

import specshrink_edu as ss
from specshrink_edu.explorers.lesson10 import Workbench
from specshrink_edu.explorers.workbench import contenders, pages, saving
from specshrink_edu.explorers.workbench.advice import advise
from specshrink_edu.explorers.workbench.settings import parse_number, parse_rows
from specshrink_edu.explorers.workbench.sources import answers, parse_keywords

pytestmark = pytest.mark.filterwarnings("error")

NAMES = ["<b>x</b>", "$a_$", "=1+1", 'it\'s "q"', "plain"]
PREPARED = {"transform": "log", "difference": True, "deseason": True, "standardise": True}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def noise(n_times, n_series=5):
    return np.random.default_rng(0).standard_normal((n_times, n_series))


def monthly():
    """Positive series that drift, with a season and in mixed units."""
    steps = ss.paper_model().simulate(121, rng=0) + np.sin(np.arange(121) * np.pi / 6)[:, None]
    months = pd.date_range("2000-01", periods=121, freq="MS", name="month")
    return pd.DataFrame(np.exp(0.02 * steps.cumsum(axis=0) * [1, 2, 3, 4, 5]), months, NAMES)


def bench_on(x, name="file.csv", **settings):
    if isinstance(x, np.ndarray):
        np.save(name := "file.npy", x)
    else:
        x.to_csv(name)
    bench = Workbench(name)
    bench.set(**settings)
    return bench


def test_the_losses_match_a_preparation_written_out_in_numpy():
    bench = bench_on(monthly(), **PREPARED, span=9, held_out=1 / 3)

    def prepare(n):
        x = np.diff(np.log(monthly().to_numpy()), axis=0)
        for month in range(12):
            x[month::12] -= x[:n][month::12].mean(axis=0)
        return x / x[:n].std(axis=0, ddof=1)

    fit, held_out = np.split(prepare(80), [80])
    estimates = [
        ss.averaged_periodogram(fit, 9, fs=12),
        ss.ddsse(fit, 9, fs=12),
        ss.ddmse(fit, 9, fs=12),
        ss.ddmse(fit, 9, rule="likelihood", fs=12),
        ss.ddmse(fit, 9, "pc", n_factors=3, residual="smoothed", fs=12),
    ]
    expected = [ss.whittle_loss(each, held_out) for each in estimates]
    np.testing.assert_allclose(bench.losses["loss"], expected, rtol=1e-8)
    assert bench.estimate.method == estimates[np.argmin(expected)].method
    bench.set(estimator="DDMSE")
    np.testing.assert_allclose(bench.prepared, prepare(120), atol=1e-9)
    whole = ss.ddmse(prepare(120), 9, fs=12)
    np.testing.assert_allclose(bench.estimate.matrix, whole.matrix, atol=1e-9)


def test_held_out_rows_do_not_reach_the_fit_or_the_span():
    x = monthly()
    before = bench_on(x, **PREPARED)._analysis
    x.iloc[61:] *= np.exp(noise(60))
    after = bench_on(x, **PREPARED)._analysis
    assert before.n_fit == 60
    assert before.split().iloc[:60].equals(after.split().iloc[:60])
    assert (before.split().iloc[60] != after.split().iloc[60]).all()
    assert (before.suggestion().losses == after.suggestion().losses).all()


def test_only_what_a_change_affects_is_fitted_again(monkeypatch):
    fitted, fit = [], contenders.fit
    monkeypatch.setattr(contenders, "fit", lambda *a: fitted.append(a[0]) or fit(*a))
    bench = bench_on(noise(64), span=9, estimator="DDSSE")

    def refitted(**settings):
        fitted.clear()
        bench.set(**settings)
        assert len(bench.losses) == 5
        assert bench.estimate.span == bench._analysis.settings.span
        return fitted

    everything = [*contenders.CONTENDERS, "DDSSE"]
    assert refitted() == everything
    assert refitted(first="x3") == []
    assert refitted(market="pc") == ["DDMSE", "DDMSE, likelihood"]
    assert refitted(held_out=1 / 4) == everything[:-1]
    changes = {"span": 11, "fs": 2, "low": 0.1, "high": 0.8, "rows": (2, 60), "leave_out": "x1"}
    for name, value in (changes | {"difference": True, "standardise": True}).items():
        assert refitted(**{name: value}) == everything, name
    assert refitted(estimator="DDMSE") == ["DDMSE"]


@pytest.mark.parametrize(
    "settings",
    [
        {**PREPARED, "leave_out": NAMES[3], "rows": (3, 120), "low": 1, "market": "pc"},
        {"transform": "sqrt", "span": np.int64(3), "fs": np.float64(2), "leave_out": NAMES[:1]},
    ],
)
def test_the_saved_folder_reproduces_itself_anywhere(folder, settings):
    name = '=1+1 $a_$ <b> it\'s "q"\nraise SystemExit #.csv'
    bench = bench_on(monthly(), name, **settings)
    pasted = {}
    exec(bench.code, pasted)
    original = (folder / name).read_bytes()
    (folder / name).unlink()
    saved = bench.save(matrices=True).rename("moved")
    assert (saved / "data.csv").read_bytes() == original

    for run in (pasted, runpy.run_path(str(saved / "reproduce.py"))):
        assert run["losses"] == bench.losses["loss"].dropna().to_dict()
        assert run["estimate"].names == tuple(n for n in NAMES if n not in settings["leave_out"])
        assert (run["estimate"].matrix == np.load(saved / "matrices.npy")).all()
    losses = pd.read_csv(saved / "losses.csv", index_col="estimator")
    assert list(losses) == ["loss", "chosen", "note"]
    assert losses["loss"].dropna().to_dict() == pytest.approx(run["losses"])
    assert list(losses.index[losses["chosen"] == 1]) == [losses["loss"].idxmin()]

    spectrum, estimate = pd.read_csv(saved / "spectrum.csv"), run["estimate"]
    assert list(spectrum) == ["frequency", "intensity", *(f"power of {n}" for n in estimate.names)]
    diagonal = np.einsum("kii->ki", estimate.matrix).real
    np.testing.assert_allclose(spectrum, np.c_[estimate.frequencies, estimate.intensity, diagonal])
    with zipfile.ZipFile(io.BytesIO(saving.zipped(saved))) as archive:
        assert {n: archive.read(n) for n in archive.namelist()} == {
            path.as_posix(): path.read_bytes() for path in saved.iterdir()
        }


def test_no_saved_cell_is_a_formula_and_nothing_is_overwritten(folder):
    x = monthly().set_axis(["=1+1", "+1", "-1", "@a", "frequency"], axis=1).assign(**{"=1+1": 1})
    bench = bench_on(x, span=9, estimator="DDSSE")
    (folder / "results").mkdir()
    (folder / "results/losses.csv").write_text("mine")
    (folder / "results-2").write_text("mine too")
    saved = bench.save()
    assert saved.name == "results-3"
    assert (folder / "results/losses.csv").read_text() == "mine"
    assert (folder / "results-2").read_text() == "mine too"
    for table in ("losses.csv", "spectrum.csv"):
        with (saved / table).open(encoding="utf-8") as file:
            rows = list(csv.reader(file, quoting=csv.QUOTE_NONNUMERIC))
        texts = [cell for row in rows for cell in row if isinstance(cell, str)]
        assert any("=1+1" in text for text in texts)
        assert not [text for text in texts if text.startswith(tuple("=+-@\t\r"))]


def test_a_save_that_fails_leaves_nothing_behind(folder, monkeypatch):
    bench = bench_on(noise(32))
    with pytest.raises(ValueError, match="Give it a name"):
        bench.save("")
    monkeypatch.setattr(ss.SpectralEstimate, "max_bytes", 100)
    with pytest.raises(ValueError, match="max_bytes"):
        bench.save(matrices=True)

    def full(*_):
        raise OSError("No space left on device")

    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(type(folder), "write_bytes", full)
        bench.save()
    assert [path.name for path in folder.iterdir()] == ["file.npy"]
    assert (bench.save() / "picture.png").exists()  # all else works without the dense array


@pytest.mark.parametrize("name", ["us_employment_levels", "fmri_regions"])
def test_the_code_for_a_shipped_data_set_runs(name):
    bench, run = Workbench(name), {}
    bench.set(difference=True, span=5, high=0.1, estimator="DDSSE")
    exec(bench.code, run)
    assert (run["estimate"].power() == bench.estimate.power()).all()


def test_average_referenced_series_need_another_market():
    x = noise(128)
    bench = bench_on(x - x.mean(axis=1, keepdims=True), span=9)
    assert 'market="pc"' in bench.losses.loc["DDMSE", "note"]
    assert contenders.verdict(bench.losses.loc["averaged", "note"]) == "singular"
    bench.set(market="pc")
    assert np.isfinite(bench.losses.loc["DDMSE, likelihood", "loss"])


def test_a_fit_that_would_take_minutes_is_skipped():
    bench = bench_on(noise(2000, 2), span=999)
    assert contenders.verdict(bench.losses.loc["DDMSE, likelihood", "note"]) == "skipped"
    assert np.isfinite(bench.losses.loc["DDMSE", "loss"])


def test_a_very_short_file_can_be_estimated_but_not_compared():
    bench = bench_on(noise(5, 2))
    with pytest.raises(ValueError, match="5 rows are too few"):
        bench.save()
    bench.set(span=3, estimator="DDSSE")
    run = runpy.run_path(str(bench.save() / "reproduce.py"))
    assert run["losses"] == {}
    assert (run["estimate"].matrix == ss.ddsse(noise(5, 2), 3, fs=1).matrix).all()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"transform": "log"}, "'x1' falls to .* no logarithm"),
        ({"deseason": True}, "type the period"),
        ({"deseason": True, "period": 12}, "at least 24 rows"),
        ({"difference": True, "standardise": True}, "'x3' does not vary"),
        ({"span": 8}, "span=7 or span=9"),
        ({"low": 3}, "holds no Fourier frequency"),
        ({"leave_out": ["x1", "x2", "x3"]}, "every series"),
        ({"rows": (0, 41)}, "of 0:40"),
        ({"market": "median"}, "not offered"),
        ({"fs": 0}, "must be positive"),
        ({"spam": 9}, "no setting 'spam'"),
    ],
)
def test_settings_that_cannot_work_say_why(settings, message):
    with pytest.raises((ValueError, TypeError), match=message):
        bench_on(np.c_[noise(40, 2), 0.1 * np.arange(40)], **settings).save()


def test_each_warning_has_its_own_cause():
    x, t = noise(240), np.arange(240)[:, None]
    cases = {
        "Trend": x + 0.03 * t,
        "Mixed units": x * [1, 1, 1, 1, 15],
        "Season": x + 1.5 * np.cos(np.pi * t / 6),
        "Spike: row 17": x + 8 * (t == 17),
        "No variation: e": x * [1, 1, 1, 1, 0] + 0.1,
        "Redundant: e": np.c_[x[:, :4], x[:, 0] - x[:, 1]],
        "The series sum to zero": x - x.mean(axis=1, keepdims=True),
        "Shape": x[:4],
    }
    for start, values in cases.items():
        (note,) = advise(pd.DataFrame(values, columns=list("abcde")), 12)
        assert note.startswith(start)
    in_step = noise(5000, 1) + 0.1 * noise(5001)[1:]
    for stationary in (ss.paper_model().simulate(240, rng=0), in_step):
        assert advise(pd.DataFrame(stationary, columns=list("abcde")), 12) == []


def test_typed_text_is_parsed_and_never_run(folder):
    assert parse_keywords('header=2, decimal=",",') == {"header": 2, "decimal": ","}
    for text in ["sheet=open('ran', 'w')", "a=1)(b=2", "a=1) + f(", "**{'a': 1}", "2", "a=b"]:
        with pytest.raises(ValueError, match="not understood"):
            parse_keywords(text)
    assert not (folder / "ran").exists()
    assert answers("Pass header=2 or header=3, or sheet='\\'.", {"header": 2}) == ["header=3"]
    assert [parse_number(text) for text in (" ", "19.0", "1/4")] == [None, 19, 0.25]
    assert [parse_rows(text, 9) for text in ("", "1:-1", "0:", ":5")] == [
        *(None, (1, 8), (0, 9), (0, 5))
    ]


def test_the_worked_example():
    example = Workbench("us_macro")
    example.set(leave_out=["infl", "realint"], transform="log", difference=True, standardise=True)
    loss = example.losses["loss"]
    assert (example.estimate.span, len(example.estimate.names)) == (9, 10)
    assert list(loss.index[loss.isna()]) == ["averaged"]
    assert loss["DDSSE"] < loss["DDMSE"]
    drift, spike = example._analysis.advice()
    assert "drift: cpi." in drift
    assert "row 199 " in spike
    assert example.data.index[199] == pd.Timestamp("2008-10-01")
    squares = example.prepared.loc["2008-10-01"] ** 2
    assert squares["tbilrate"] > squares.sum() / 2
    assert pages.comparison_page(example._analysis).notes[-1].endswith("span 9 and 10 series.")
    for held_out, ahead in [(1 / 2, "DDSSE"), (1 / 3, "DDMSE")]:
        example.set(span=19, held_out=held_out)
        loss = example.losses["loss"]
        assert loss.idxmin() == ahead
        assert loss["averaged"] > loss.drop("averaged").max() + 1


def test_what_scrolls_out_of_sight_is_counted():
    x = monthly()
    loud = 100 * np.sin(np.arange(121) * np.pi / 6)
    bench = bench_on(x.assign(total=x.sum(axis=1), flat=1, loud=loud))
    page = pages.prepared_page(bench._analysis)
    assert page.notes[0].startswith(f"{len(page.notes) - 1} warnings. Scroll")
    assert "as read" in page.sentence
    bench.set(leave_out=["total", "flat", "loud"])
    page = pages.prepared_page(bench._analysis)
    assert list(page.notes) == bench._analysis.advice()
    assert "3 left out: 5 series" in page.sentence
