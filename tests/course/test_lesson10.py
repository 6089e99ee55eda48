"""The workbench without its widgets: its numbers, its files, and what the lesson says of it."""

import csv
import io
import runpy
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import specshrink_edu as ss
from specshrink_edu.explorers.lesson10 import Workbench
from specshrink_edu.plots import lesson10 as plots
from specshrink_edu.workbench import pages, results, saving
from specshrink_edu.workbench.settings import parse_number, parse_rows
from specshrink_edu.workbench.sources import parse_keywords

pytestmark = pytest.mark.filterwarnings("error")

NAMES = ["<b>x</b>", "$a_$", "=1+1", 'it\'s "q"', "plain"]
RELEASED = Path(__file__).with_name("folders_of_format_1")
PREPARED = {"transform": "log", "difference": True, "deseason": True, "standardise": True}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Work in an empty folder. Drawing is slow, and the browser's test sees the real pictures."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(saving, "page", lambda _, step: pages.Page(b"picture %d" % step, ""))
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
        ss.stacked(fit, 9, fs=12),
    ]
    expected = [ss.whittle_loss(each, held_out) for each in estimates]
    np.testing.assert_allclose(bench.losses["loss"], expected, rtol=1e-8)
    assert bench.estimate.method == estimates[np.argmin(expected)].method
    bench.set(estimator="DDMSE")
    np.testing.assert_allclose(bench.prepared, prepare(120), atol=1e-9)
    whole = ss.ddmse(prepare(120), 9, fs=12)
    np.testing.assert_allclose(bench.estimate.matrix, whole.matrix, atol=1e-9)


def test_every_setting_that_matters_is_followed_and_no_other_costs_a_fit(monkeypatch):
    calls = []
    for name in ("compare", "fit", "links"):
        real = getattr(results, name)
        spy = lambda *a, name=name, real=real, **k: calls.append(name) or real(*a, **k)  # noqa: E731
        monkeypatch.setattr(results, name, spy)
    bench = bench_on(noise(128, 4) + 9, span=9, estimator="DDSSE")

    def redone(**settings):
        calls.clear()
        bench.set(**settings)
        _ = bench.losses, bench.estimate, bench.finding
        return set(calls)

    assert redone() == {"compare", "fit", "links"}
    assert redone(first="x3", partial=True) == set()
    assert redone(market="pc") == redone(held_out=1 / 4) == {"compare"}
    assert redone(estimator="DDMSE") == {"fit"}
    assert redone(span=11) == redone(market="mean") == {"compare", "fit"}
    changes = {"fs": 2, "low": 0.1, "high": 0.9, "rows": (2, 120), "leave_out": "x1"}
    changes |= {"transform": "log", "no_transform": "x2", "difference": True, "no_difference": "x3"}
    for name, value in (changes | {"standardise": True}).items():
        assert redone(**{name: value}) == {"compare", "fit", "links"}, name
    x = noise(128, 4)[2:120, 1:] + 9
    y = np.c_[np.diff(x[:, 0]), np.log(x[1:, 1]), np.diff(np.log(x[:, 2]))]
    np.testing.assert_allclose(bench.prepared, (y - y.mean(axis=0)) / y.std(axis=0, ddof=1))


@pytest.mark.parametrize("saved", sorted(RELEASED.iterdir()), ids=lambda path: path.name)
def test_a_folder_of_format_1_still_reproduces(saved):
    run = runpy.run_path(str(saved / "reproduce.txt"))  # renamed, so that no tool reformats it
    losses = pd.read_csv(saved / "losses.csv", index_col="estimator")["loss"].dropna()
    assert run["losses"] == pytest.approx(losses.to_dict())
    estimate = run["estimate"]
    again = np.c_[estimate.frequencies, estimate.intensity, estimate.power()]
    np.testing.assert_allclose(again, pd.read_csv(saved / "spectrum.csv"))


@pytest.mark.parametrize(
    "settings",
    [
        {**PREPARED, "leave_out": NAMES[3], "rows": (3, 120), "low": 1, "market": "pc"},
        {
            "transform": "sqrt",
            "no_transform": "plain",
            "span": np.int64(3),
            "fs": np.float64(2),
            "leave_out": NAMES[:1],
        },
    ],
)
def test_the_saved_folder_reproduces_itself_anywhere(folder, settings, capsys):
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
    assert list(losses) == ["loss", "chosen", "note", "behind", "standard_error"]
    assert losses["loss"].dropna().to_dict() == pytest.approx(run["losses"])
    assert list(losses.index[losses["chosen"] == 1]) == [losses["loss"].idxmin()]

    printed = capsys.readouterr().out
    for paragraph in (saved / "finding.txt").read_text(encoding="utf-8").split("\n\n")[:4]:
        assert paragraph in bench.finding
        assert paragraph in printed
    links = pd.read_csv(saved / "links.csv")
    for kind in ("partial", "ordinary"):
        mine, theirs = links[links["coherence"] == kind], run[kind].to_frame()
        assert [name.removeprefix("'") for name in mine["first"]] == list(theirs["first"]) != []
        np.testing.assert_allclose(mine["p_value"], theirs["p_value"])

    spectrum, estimate = pd.read_csv(saved / "spectrum.csv"), run["estimate"]
    assert list(spectrum) == ["frequency", "intensity", *(f"power of {n}" for n in estimate.names)]
    diagonal = np.einsum("kii->ki", estimate.matrix).real
    intensity = np.nan * estimate.frequencies if estimate.weights else estimate.intensity
    np.testing.assert_allclose(spectrum, np.c_[estimate.frequencies, intensity, diagonal])
    with zipfile.ZipFile(io.BytesIO(saving.zipped(saved))) as archive:
        assert {n: archive.read(n) for n in archive.namelist()} == {
            path.as_posix(): path.read_bytes() for path in saved.iterdir()
        }


def test_no_saved_cell_is_a_formula_and_nothing_is_overwritten(folder):
    x = monthly().set_axis(["=1+1", "+1", "-1", "@a", "frequency"], axis=1)
    bench = bench_on(x, **PREPARED, span=9, estimator="DDSSE")
    (folder / "results").mkdir()
    (folder / "results/losses.csv").write_text("mine")
    (folder / "results-2").write_text("mine too")
    saved = bench.save()
    assert saved.name == "results-3"
    assert (folder / "results/losses.csv").read_text() == "mine"
    assert (folder / "results-2").read_text() == "mine too"
    for table in ("links.csv", "spectrum.csv"):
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
    bench.set(leave_out=bench.data.columns[4:])
    bench.set(difference=True, standardise=True, span=5, high=0.1, estimator="DDSSE")
    exec(bench.code, run)
    assert (run["estimate"].power() == bench.estimate.power()).all()


def test_the_caution_about_seasons_reaches_the_finding_and_the_code():
    bench, run = Workbench("us_employment"), {}
    bench.set(leave_out=bench.data.columns[6:], standardise=True, span=9, estimator="DDSSE")
    exec(bench.code, run)
    assert "lesson 07" in run["words"][-1]
    assert run["words"][-1] in bench.finding


def test_series_that_sum_to_zero_have_ordinary_links_only():
    x = noise(128, 3)
    bench = bench_on(x - x.mean(axis=1, keepdims=True), span=9)
    assert "Direct links could not be tested. The series sum to zero" in bench.finding
    assert "partial=False" not in bench.finding
    assert set(bench.links["coherence"]) == {"ordinary"}
    assert 'market="pc"' in bench.losses.loc["DDMSE", "note"]
    bench.set(market="pc")
    assert np.isfinite(bench.losses.loc["DDMSE, likelihood", "loss"])


def test_a_winner_that_cannot_take_all_the_rows_gives_way(monkeypatch):
    bench = Workbench()
    bench.set(leave_out=["infl", "realint"], transform="log", difference=True, standardise=True)
    monkeypatch.setattr(ss.SpectralEstimate, "max_bytes", 16 * 60 * 10**2)
    assert bench.comparison.best == "stacked"
    name, _, note = bench._results.fitted()
    assert name == bench.losses["loss"].drop("stacked").idxmin()
    assert "stacked scored better" in note


def test_a_very_short_file_can_be_estimated_but_not_compared():
    bench = bench_on(noise(5, 2))
    with pytest.raises(ValueError, match="5 rows are too few"):
        bench.save()
    bench.set(span=3, estimator="DDSSE")
    saved = bench.save()
    assert "too short a record" in (saved / "finding.txt").read_text(encoding="utf-8")
    run = runpy.run_path(str(saved / "reproduce.py"))
    assert run["losses"] == {}
    assert (run["estimate"].matrix == ss.ddsse(noise(5, 2), 3, fs=1).matrix).all()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"transform": "log"}, "'x1' falls to .* no logarithm"),
        ({"deseason": True}, "Give the period"),
        ({"deseason": True, "period": 12}, "at least 24 rows"),
        ({"difference": True, "standardise": True}, "'x3' does not vary"),
        ({"span": 8}, "span=7 or span=9"),
        ({"low": 3}, "holds no Fourier frequency"),
        ({"leave_out": ["x1", "x2", "x3"]}, "every series"),
        ({"rows": (0, 41)}, "of 0:40"),
        ({"market": "median"}, "not offered"),
        ({"period": 0}, "at least 2"),
        ({"fs": 0}, "must be positive"),
        ({"spam": 9}, "no setting 'spam'"),
    ],
)
def test_settings_that_cannot_work_say_why(settings, message):
    with pytest.raises((ValueError, TypeError), match=message):
        bench_on(np.c_[noise(40, 2), 0.1 * np.arange(40)], **settings).save()


def test_a_tilde_that_names_no_home_is_part_of_the_name(folder):
    monthly().to_csv(folder / "~data.csv")
    bench = Workbench("~data.csv")
    bench.set(span=9, estimator="DDSSE")
    assert (bench.save("~results") / "data.csv").samefile(folder / "~results/data.csv")
    with pytest.raises(ValueError, match="not found"):
        bench.load("~other.csv")


def test_typed_text_is_parsed_and_never_run(folder):
    assert parse_keywords('header=2, decimal=",",') == {"header": 2, "decimal": ","}
    for text in ["sheet=open('ran', 'w')", "a=1)(b=2", "a=1) + f(", "**{'a': 1}", "2", "a=b"]:
        with pytest.raises(ValueError, match="not understood"):
            parse_keywords(text)
    assert not (folder / "ran").exists()
    assert [parse_number(text) for text in (" ", "19.0", "1/4")] == [None, 19, 0.25]
    assert [parse_rows(text, 9) for text in ("", "1:-1", "0:", ":5")] == [
        *(None, (1, 8), (0, 9), (0, 5))
    ]


def test_the_worked_example_and_its_two_traps():
    example, unused = Workbench("us_macro"), ["cpi", "pop", "infl", "realint"]
    example.set(leave_out=["realgdp", *unused], first="realcons", second="realinv")
    example.set(transform="log", no_transform=["tbilrate", "unemp"], standardise=True)
    assert example._results.advice()[0].startswith("Trend")
    example.set(difference=True)
    assert example._results.advice() == []
    assert "Caution" not in example.finding
    assert "stacked, by more than two" in example.comparison.verdict()
    assert example.losses["loss"].idxmax() == "averaged"
    assert "logarithms of 5, differences" in pages.page(example._results, 2).sentence

    def link(kind):
        table = example.links.set_index(["coherence", "first", "second"])
        return table.T.get((kind, "realcons", "realinv"))

    assert link("partial") is None
    assert "ordinary links" in pages.page(example._results, 5).sentence  # so the pair has a line
    assert (link("ordinary")["leader"], link("ordinary")["sign"]) == ("realcons", "positive")
    assert round(link("ordinary")["lag"], 2) == 0.28

    example.set(leave_out=unused)
    assert link("partial")["sign"] == "negative"
    assert "their total, leave that out" in example.finding
    assert example.losses.loc["DDSSE", "loss"] < example.losses.loc["averaged", "loss"] - 1
    for name, coherence in {"averaged": 0.67, "DDSSE": 0.27, "stacked": 0.61}.items():
        example.set(estimator=name)
        assert example.estimate.squared_coherence()[:, 0, 2].mean().round(2) == coherence


def test_daily_means_are_far_noisier_than_harmonics():
    daily, smooth = (float(axes.get_title().split()[-2]) for axes in plots.long_season().axes)
    assert daily == pytest.approx(3 / np.sqrt(3), abs=0.15)
    assert smooth < daily / 4
