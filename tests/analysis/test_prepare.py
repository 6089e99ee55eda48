"""``prepare`` against the same steps written out in NumPy."""

import numpy as np
import pandas as pd
import pytest

import specshrink_edu as ss

pytestmark = pytest.mark.filterwarnings("error")


def monthly(n_times=121):
    steps = np.random.default_rng(0).standard_normal((n_times, 3))
    steps += np.sin(np.arange(n_times) * np.pi / 6)[:, None]
    months = pd.date_range("2000-01", periods=n_times, freq="MS", name="month")
    x = pd.DataFrame(np.exp(0.02 * steps.cumsum(axis=0)), months, list("abc"))
    x.attrs = {"fs": 12.0, "time_unit": "year", "period": 12, "notes": ["A note."]}
    return x


def test_each_column_gets_its_own_steps_in_order():
    x = monthly()
    y = ss.prepare(x, log="a", sqrt=["b"], difference=("a", "c"), deseason="a", standardise="b")
    a, b, c = np.diff(np.log(x["a"])), np.sqrt(x["b"].to_numpy()[1:]), np.diff(x["c"])
    for month in range(12):
        a[month::12] -= a[month::12].mean()
    np.testing.assert_allclose(y, np.c_[a, (b - b.mean()) / b.std(ddof=1), c], atol=1e-12)
    assert y.index.equals(x.index[1:])
    assert y.attrs.items() >= x.attrs.items()
    assert x.equals(monthly())
    assert x.attrs == monthly().attrs


@pytest.mark.parametrize(("period", "harmonics"), [(2, None), (7, None), (24, None), (30, 99)])
def test_all_harmonics_are_the_seasonal_means(period, harmonics):
    x = monthly()
    means = x.groupby(np.arange(len(x)) % period).transform("mean")
    y = ss.prepare(x, deseason=True, period=period, harmonics=harmonics)
    np.testing.assert_allclose(y, x - means, atol=1e-12)


def test_the_dates_give_the_season_even_after_resampling():
    x = monthly().resample("QS").mean()
    np.testing.assert_allclose(
        ss.prepare(x, deseason=True), x - x.groupby(x.index.month).transform("mean"), atol=1e-12
    )


def test_a_long_season_goes_and_the_noise_stays():
    days = np.arange(1096)
    noise = np.random.default_rng(1).standard_normal(len(days))
    year = 5 * np.cos(2 * np.pi * days / 365.25 + 1) + 2 * np.sin(6 * np.pi * days / 365.25)

    def error(**season):
        y = ss.prepare(20 + year + noise, deseason=True, **season)
        return np.mean((y.to_numpy()[:, 0] - noise) ** 2)

    # Each fitted coefficient takes 1 / T of the noise with it: 9 of them, or 365.
    assert error(period=365.25) < 0.02
    assert error(period=365, harmonics=182) == pytest.approx(1 / 3, abs=0.06)
    assert error(period=365.25, harmonics=2) == pytest.approx(2, abs=0.1)


def test_differences_run_forwards_in_time_whatever_the_order_of_the_rows():
    assert ss.prepare(monthly()[::-1], difference=True).equals(monthly().diff()[1:])


def test_arrays_series_and_numbered_columns():
    x = monthly()
    expected = ss.prepare(x, log="b").to_numpy()
    for other in (x.to_numpy(), pd.DataFrame(x.to_numpy())):
        np.testing.assert_array_equal(ss.prepare(other, log=1), expected)
    assert ss.prepare(x["b"], log=True)["b"].equals(np.log(x["b"]))
    assert ss.prepare(pd.DataFrame({"n": [1, 4, 9]}), sqrt=True)["n"].tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    ("x", "steps", "message"),
    [
        (monthly() - 1, {"log": True}, "'a' falls to .* no logarithm"),
        (-monthly(), {"sqrt": "c"}, "'c' falls to .* no square root"),
        (monthly(), {"log": True, "sqrt": "b"}, "'b' is given both"),
        (monthly(), {"difference": "d"}, "difference names 'd', which is no column"),
        (monthly(2), {"difference": True}, "only 2 rows"),
        (monthly().to_numpy(), {"deseason": True}, "Give the period"),
        (monthly(), {"period": 12}, "add deseason=True"),
        (monthly(), {"deseason": True, "period": 1}, "at least 2"),
        (monthly(), {"deseason": True, "harmonics": 0}, "at least 1"),
        (monthly(23), {"deseason": True}, "at least 24 rows"),
        (0.1 * np.arange(40), {"difference": True, "standardise": True}, "does not vary"),
        (np.arange(48) % 4, {"deseason": True, "period": 4, "standardise": True}, "not vary"),
        (monthly().set_axis(list("aab"), axis=1), {}, "Two columns are called 'a'"),
        (monthly().shift(), {}, "missing"),
    ],
)
def test_what_cannot_work_says_why(x, steps, message):
    with pytest.raises(ValueError, match=message):
        ss.prepare(x, **steps)
