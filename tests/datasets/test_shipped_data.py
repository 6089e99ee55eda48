from importlib.resources import files

import numpy as np
import pandas as pd
import pytest

from specshrink_edu import datasets

DATA = files("specshrink_edu.datasets") / "data"


@pytest.mark.parametrize(
    ("load", "shape", "attrs"),
    [
        (datasets.us_employment, (356, 60), {"fs": 12, "time_unit": "year", "period": 12}),
        (datasets.fmri_regions, (250, 28), {"fs": 1 / 1.89, "time_unit": "second"}),
        (datasets.us_macro, (203, 12), {"fs": 4, "time_unit": "year", "period": 4}),
    ],
)
def test_each_loader_returns_a_fresh_finite_panel(load, shape, attrs):
    first = load()
    first.iloc[:] = np.nan
    first.attrs.clear()
    frame = load()
    assert (frame.shape, frame.attrs) == (shape, attrs)
    assert set(frame.dtypes) == {np.dtype(float)}
    assert np.isfinite(frame.to_numpy()).all()
    assert frame.columns.is_unique
    assert frame.index.is_monotonic_increasing


def test_no_industry_is_part_of_another():
    key = pd.read_csv(DATA / "us_employment_series.csv")
    assert key["column"].tolist() == datasets.us_employment().columns.tolist()
    codes = [series[3:5] + series[5:11].rstrip("0") for series in key["series_id"]]
    assert [code for code in codes if sum(other.startswith(code) for other in codes) > 1] == []


def test_industries_add_up_to_the_published_totals():
    september = datasets.us_employment(levels=True).loc["2019-09-01"]
    assert september.sum() == pytest.approx(151_949, abs=3)  # PAYNSA, total nonfarm
    assert september.iloc[:-3].sum() == pytest.approx(129_312, abs=3)  # CEU0500000001, private


def test_growth_is_log_growth_less_the_mean_of_its_calendar_month():
    levels = datasets.us_employment(levels=True).to_numpy()
    expected = 100 * np.log(levels[1:] / levels[:-1])
    for month in range(12):
        expected[month::12] -= expected[month::12].mean(axis=0)
    growth = datasets.us_employment()
    np.testing.assert_allclose(growth, expected, atol=1e-11)
    assert growth.index.tolist() == pd.date_range("1990-02", "2019-09", freq="MS").tolist()


def test_fmri_nuisance_signals_come_first_on_request():
    everything = datasets.fmri_regions(nuisance=True)
    assert everything.iloc[0, :3].to_dict() == {"WM": 10125.9, "Vent": 10112.8, "Brain": 9219.5}
    pd.testing.assert_frame_equal(everything.iloc[:, 3:], datasets.fmri_regions())
    np.testing.assert_allclose(np.diff(everything.index), 1.89)


def test_macro_inflation_is_the_growth_of_its_prices():
    macro = datasets.us_macro()
    assert macro.loc["1959-04-01", "realgdp"] == 2778.801
    np.testing.assert_allclose(macro["infl"][1:], 400 * np.diff(np.log(macro["cpi"])), atol=0.01)


def test_credits_name_every_file():
    credits = (DATA / "CREDITS.md").read_text(encoding="utf-8")
    assert [path.name for path in DATA.iterdir() if path.name not in credits] == ["CREDITS.md"]
    assert "NIPY Developers" in (DATA / "LICENSE-nitime.txt").read_text(encoding="utf-8")
