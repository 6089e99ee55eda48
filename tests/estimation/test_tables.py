"""Tables in memory: their order, holes, markets, libraries and sampling rates."""

import datetime
import io
import warnings

import literal
import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import specshrink_edu as ss
from specshrink_edu.estimation.tables import as_frame

pytestmark = pytest.mark.filterwarnings("error")

X = literal.panel(0, 120, 3)
NAMES = ("a", "b", "c")
MONTHS = pd.date_range("2001-01-01", periods=120, freq="MS")
DAYS = pd.date_range("2021-01-01", periods=120)
MARKET = X.mean(axis=1) + literal.panel(1, 120, 1)[:, 0]


def frame(index=MONTHS, **attrs):
    table = pd.DataFrame(X, index=index, columns=list(NAMES))
    table.attrs = attrs
    return table


def trading_days(weekmask="Mon Tue Wed Thu Fri"):
    holidays = ["2021-01-18", "2021-04-02", *pd.date_range("2021-02-11", "2021-02-19")]
    return pd.bdate_range("2021-01-04", periods=120, freq="C", weekmask=weekmask, holidays=holidays)


# Each function that takes a table, reduced to numbers that depend on the order of the rows.
TAKERS = {
    "periodogram": lambda x, **k: ss.periodogram(x, **k).matrix,
    "averaged": lambda x, **k: ss.averaged_periodogram(x, 9, **k).matrix,
    "target": lambda x, **k: ss.factor_target(x, 9, **k).matrix,
    "ddsse": lambda x, **k: ss.ddsse(x, 9, **k).matrix,
    "ddmse": lambda x, **k: ss.ddmse(x, 9, **k).matrix,
    "shrink": lambda x, **k: ss.shrink(x, 9, ss.estimation.targets.scaled_identity, **k).matrix,
    "span": lambda x, **k: ss.select_span(x, [5, 9], **k).losses,
    "stacked": lambda x, **k: ss.stacked(x, 9, **k).matrix,
    "links": lambda x, **k: ss.links(x, **k).to_frame()[["p_value", "lag"]].to_numpy(),
    "loss": lambda x, **k: ss.whittle_loss(ss.ddmse(frame(), 9, **k), x),
}
every_taker = pytest.mark.parametrize("take", TAKERS.values(), ids=TAKERS)

# An even index, its samples per unit of time, and that unit.
INDEXES = {
    "months": (MONTHS, 12, "year"),
    "last business days": (pd.date_range("2001", periods=120, freq="BME"), 12, "year"),
    "quarters": (pd.period_range("1990", periods=120, freq="Q"), 4, "year"),
    "years": (pd.date_range("1900", periods=120, freq="YE"), 1, "year"),
    "year numbers": (pd.Index(np.arange(1900, 2020)), 1, "year"),
    "weeks": (pd.date_range("2001", periods=120, freq="W"), 1, "week"),
    "four weeks": (pd.date_range("2001", periods=120, freq="28D"), 1 / 28, "day"),
    "days": (DAYS, 1, "day"),
    "days over summer time": (DAYS.tz_localize("Europe/Berlin"), 1, "day"),
    "hours over summer time": (
        pd.date_range("2021-03-26", periods=120, freq="h", tz="Europe/Berlin"),
        1,
        "hour",
    ),
    "trading days": (trading_days(), 1, "business day"),
    "Sunday to Thursday": (trading_days("Sun Mon Tue Wed Thu"), 1, "business day"),
    "date objects": (pd.Index(DAYS.date), 1, "day"),
    "ISO text": (MONTHS.strftime("%Y-%m"), 12, "year"),
    "American text": (MONTHS.strftime("%m/%d/%Y"), 12, "year"),
    "British text": (MONTHS.strftime("%d/%m/%Y"), 12, "year"),
    "quarter text": (pd.period_range("1990", periods=120, freq="Q").astype(str), 4, "year"),
    "month names": (MONTHS.strftime("%b %Y"), 12, "year"),
    "short years": (MONTHS.strftime("%b-%y"), 12, "year"),
    "short years from the sixties": (
        (MONTHS - pd.DateOffset(years=37)).strftime("%d-%b-%y"),
        12,
        "year",
    ),
    "short American years": (DAYS.strftime("%m/%d/%y"), 1, "day"),
    "long month names": (MONTHS.strftime("%B %Y"), 12, "year"),
    "quarter first": (pd.Index([f"Q{k % 4 + 1} {1950 + k // 4}" for k in range(120)]), 4, "year"),
    "ISO weeks": (pd.date_range("2020", periods=120, freq="W").strftime("%G-W%V"), 1, "week"),
    "year and month": (
        pd.MultiIndex.from_arrays([MONTHS.year, MONTHS.month], names=["Year", "Month"]),
        12,
        "year",
    ),
    "year and quarter": (
        pd.MultiIndex.from_product([range(1990, 2020), range(1, 5)], names=["year", "quarter"]),
        4,
        "year",
    ),
    "one ticker and dates": (pd.MultiIndex.from_product([["X"], DAYS]), 1, "day"),
    "yyyymm as text": (MONTHS.strftime("%Y%m"), 12, "year"),
    "year and month's name": (
        pd.MultiIndex.from_arrays([MONTHS.year, MONTHS.month_name()], names=["year", "month"]),
        12,
        "year",
    ),
    "millis": (pd.Index(np.arange(120) * 20, name="millis"), 50, "second"),
    "yyyymm": (MONTHS.strftime("%Y%m").astype(int), 12, "year"),
    "durations": (pd.to_timedelta(np.arange(120) * 4, "ms"), 250, "second"),
    "rounded ms": (pd.Index(np.rint(np.arange(120) * 6.25), name="Time (ms)"), 160, "second"),
    "plain numbers": (pd.Index(np.arange(120) / 8), 8, "unit of time"),
}
every_index = pytest.mark.parametrize(("index", "fs", "unit"), INDEXES.values(), ids=INDEXES)


def one_warning(message, function, *args, **options):
    with pytest.warns(UserWarning, match=message) as caught:
        result = function(*args, **options)
    assert [warning.filename for warning in caught] == [__file__]
    return result


@every_index
def test_an_even_index_gives_the_order_and_the_rate(index, fs, unit):
    for table in (frame(index), frame(index).iloc[::-1]):
        estimate = ss.ddmse(table, 9, fs="auto")
        assert estimate.fs == pytest.approx(fs, rel=1e-11)
        assert_array_equal(estimate.matrix, ss.ddmse(X, 9, fs=estimate.fs).matrix)
        assert f"cycles per {unit}" in repr(estimate)


@every_taker
def test_every_function_orders_its_table_and_takes_fs_auto(take):
    table = frame().iloc[::-1]
    assert_array_equal(take(table, fs="auto"), take(X, fs=12))
    assert_array_equal(table, X[::-1])


def test_labels_that_end_in_two_digits_are_no_times():
    labels = [f"trial-{k % 100:02}" for k in range(120, 0, -1)]
    assert_array_equal(ss.ddmse(frame(labels), 9).matrix, ss.ddmse(X, 9).matrix)


def test_a_stated_rate_outlives_a_hole_but_not_thinning():
    holed = frame(fs=12, time_unit="year").drop(MONTHS[[50, 51]])
    assert one_warning("hole", ss.ddmse, holed, 9, fs="auto").fs == 12
    with pytest.raises(ValueError, match="that fits"), pytest.warns(UserWarning, match="hole"):
        ss.ddmse(holed[::2], 9, fs="auto")


def test_grouping_by_parts_of_the_date_changes_the_rate():
    x = ss.datasets.us_employment().iloc[:, :3]
    for keys, fs in [(x.index.year, 1), ([x.index.year, x.index.quarter], 4)]:
        assert ss.ddmse(x.groupby(keys).mean(), 5, fs="auto").fs == fs


def test_levels_that_scramble_the_times_are_noticed():
    by_month = frame().set_index([MONTHS.month.rename("month"), MONTHS.year.rename("year")])
    firms = frame(pd.MultiIndex.from_product([["A", "B"], MONTHS[:60]]))
    for table in (by_month.sort_index(), firms):
        one_warning("repeat or are out of order", ss.ddmse, table, 9)


def test_columns_of_years_and_months_are_no_series():
    table = frame(None).assign(Year=MONTHS.year, Month=MONTHS.month)[::-1]
    for x in (table, pl.DataFrame(table.to_dict("list"))):
        estimate = one_warning("make up dates", ss.ddmse, x, 9, fs="auto")
        assert_array_equal(estimate.matrix, ss.ddmse(X, 9, fs=12).matrix)


def test_row_numbers_are_no_times():
    put_in_order = pd.DataFrame(X[::-1]).iloc[::-1]
    assert_array_equal(ss.ddmse(put_in_order, 9).matrix, ss.ddmse(X, 9).matrix)
    for x in (X, pd.DataFrame(X), frame(pd.RangeIndex(1800, 1920)), xr.DataArray(X)):
        with pytest.raises(ValueError, match=r"no index of times.*fs=12"):
            ss.ddmse(x, 9, fs="auto")
    with pytest.raises(TypeError, match="must be the number"):
        ss.paper_model().spectrum(1.0, fs="auto")


@every_index
def test_a_hole_in_any_index_is_noticed(index, fs, unit):
    missing = range(50, 62) if unit == "business day" else [50]
    holed = frame(index).drop(index[missing])
    one_warning("hole", ss.ddmse, holed, 9)
    with pytest.raises(ValueError, match="times are uneven"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        ss.ddmse(holed, 9, fs="auto")


@every_taker
def test_the_first_hole_is_named_and_the_rows_are_used(take):
    holed = frame().drop(MONTHS[[14, 70]])
    result = one_warning(r"2002-02-01 to 2002-04-01 \(2 in all", take, holed.iloc[::-1])
    assert_array_equal(result, take(holed.to_numpy()))


def test_other_uneven_indexes():
    one_warning("from 6 to 8", ss.ddmse, pd.DataFrame(X).drop(7), 9)
    one_warning("repeat or are out of order", ss.ddmse, frame().sample(frac=1, random_state=0), 9)
    one_warning("repeat or are out of order", ss.ddmse, frame(MONTHS[:60].repeat(2)), 9)
    slower = pd.Index(np.r_[np.arange(60.0), 60 + 1.3 * np.arange(60)])
    one_warning("uneven step", ss.ddmse, frame(slower), 9)
    one_warning(r"pass x\.T", ss.ddsse, frame().T.iloc[[0, 1, 2] * 4, :5].reset_index(drop=True), 9)


@pytest.mark.parametrize("x_order", [slice(None), slice(None, None, -1)])
def test_a_market_is_aligned_by_date(x_order):
    x, market = frame().iloc[x_order], pd.Series(MARKET, MONTHS)
    longer = pd.concat([pd.Series([9.0], [pd.Timestamp("2000-12-01")]), market])
    expected = ss.ddmse(X, 9, MARKET).matrix
    for given in (
        market,
        market.iloc[::-1],
        market.sample(frac=1, random_state=0),
        market.to_period(),
        longer,
        pl.DataFrame({"date": MONTHS.to_numpy(), "m": MARKET}).reverse(),
        MARKET[x_order],  # with no dates, it goes with the rows as they were given
    ):
        assert_array_equal(ss.ddmse(x, 9, given).matrix, expected)


def test_a_market_on_other_dates_is_matched_row_by_row():
    expected = ss.ddmse(X, 9, MARKET).matrix
    lagged = pd.Series(MARKET, MONTHS.shift(-1))
    for x, market, message in [
        (frame(), lagged, "its 2000-12-01 goes with 2001-01-01"),
        (frame(), lagged.iloc[::-1], "row by row"),
        (frame(), lagged.tz_localize("UTC"), "row by row"),
        (frame(None), pd.Series(MARKET, np.arange(120)[::-1]), "its 119 goes with 0"),
    ]:
        assert_array_equal(one_warning(message, ss.ddmse, x, 9, market).matrix, expected)
    estimate = one_warning("newest first", ss.ddmse, X[::-1], 9, lagged.iloc[::-1])
    assert_allclose(estimate.matrix, expected.conj(), atol=1e-12)
    with pytest.raises(ValueError, match="length 119"):
        ss.ddmse(frame(), 9, lagged.iloc[1:])
    with pytest.raises(ValueError, match="length 4000"):
        ss.ddmse(frame(), 9, pd.Series(np.arange(4000.0), pd.date_range("2001", periods=4000)))


def test_labels_that_are_no_times_change_nothing():
    expected = ss.ddmse(X, 9, MARKET).matrix
    for labels in (
        pd.MultiIndex.from_product([range(10), range(12)]),
        [f"r{2000 - row}" for row in range(120)],
        np.r_[0:60, 0:60],
        [0] * 120,
    ):
        assert_array_equal(ss.ddmse(frame(labels), 9, pd.Series(MARKET)).matrix, expected)
        assert_array_equal(ss.ddmse(frame(None), 9, pd.Series(MARKET, labels)).matrix, expected)


@every_taker
@pytest.mark.parametrize(
    "dates",
    [MONTHS.to_numpy(), list(MONTHS.date), list(MONTHS.strftime("%Y-%m-%d"))],
    ids=["datetimes", "dates", "text"],
)
def test_a_polars_table(take, dates):
    table = pl.DataFrame({"a": X[:, 0], "when": dates, "b": X[:, 1], "c": X[:, 2]}).reverse()
    assert_array_equal(take(table, fs="auto"), take(X, fs=12))


def test_polars_names_and_faults():
    table = pl.DataFrame(X, schema=NAMES)
    assert ss.ddmse(table, 9).names == ss.ddmse(table.lazy(), 9).names == NAMES
    assert ss.ddmse(table["b"], 9).names == ("b",)
    with pytest.raises(ValueError, match=r"missing .* column 'n', row 119"):
        ss.ddmse(table.with_columns(n=pl.Series([*range(119), None])), 9)
    with pytest.raises(TypeError, match=r"'place' .* text"):
        ss.ddmse(table.with_columns(place=pl.lit("Cork")), 9)
    with pytest.raises(TypeError, match="'b'"):
        ss.ddmse(table.with_columns(a=datetime.date(2001, 1, 1), b=pl.lit("x")), 9)


@every_taker
@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame])
def test_a_column_called_time_is_no_series(take, make):
    table = make({"time": np.arange(120) / 160, **dict(zip(NAMES, X.T, strict=True))})
    assert_array_equal(one_warning("'time' .* not as a series", take, table), take(X))


def test_which_columns_are_time():
    for name, values, fs in [
        ("time", np.arange(120) / 160, 160),
        ("Time (ms)", np.arange(120) * 4, 250),
        ("time", pd.to_timedelta(np.arange(120) * 4, "ms"), 250),
    ]:
        table = frame(None).assign(**{name: values}).iloc[::-1]
        estimate = one_warning("not as a series", ss.ddmse, table, 9, fs="auto")
        assert (estimate.names, estimate.fs) == (NAMES, fs)
        assert_array_equal(estimate.matrix, ss.ddmse(X, 9, fs=fs).matrix)
    for measured in (MARKET, np.exp(MARKET).cumsum() / 100):
        assert ss.averaged_periodogram(frame().assign(time=measured), 9).names == (*NAMES, "time")


@every_taker
def test_an_xarray(take):
    array = xr.DataArray(X.T, {"channel": list(NAMES), "time": MONTHS}, ("channel", "time"))
    for x in (array, array.T, array[:, ::-1], array.to_dataset("channel"), array.rename(time="u")):
        assert_array_equal(take(x, fs="auto"), take(X, fs=12))


def test_xarray_names_and_faults():
    bare = xr.DataArray(X.T, dims=("channel", "time"), attrs={"fs": 160})
    assert_array_equal(ss.ddmse(bare, 9, fs="auto").matrix, ss.ddmse(X, 9, fs=160).matrix)
    assert ss.ddmse(bare.assign_coords(channel=list(NAMES)), 9).names == NAMES
    assert ss.ddmse(bare[0].rename("Cz"), 9).names == ("Cz",)
    with pytest.raises(ValueError, match=r"'trial', 'channel', 'time'.*\.sel"):
        ss.ddmse(bare.expand_dims(trial=2), 9)


def test_the_display_points_to_fs_auto():
    jobs = ss.datasets.us_employment()
    estimate = ss.ddmse(jobs, 19)
    assert estimate.fs == 2 * np.pi
    assert "3.142 radians per step" in repr(estimate)
    assert '12 steps per year: pass fs="auto"' in repr(estimate)
    assert "0 to 6 cycles per year" in repr(ss.ddmse(jobs, 19, fs="auto"))
    assert "auto" not in repr(ss.ddmse(jobs, 19, fs=12)) + repr(ss.ddmse(X, 9))


def test_held_out_rows_at_another_rate():
    estimate = ss.ddmse(frame(), 9)
    one_warning("4 rows per year.* 12 per year", ss.whittle_loss, estimate, frame().iloc[::3])


def test_a_stated_rate_holds_unless_the_times_contradict_it():
    for table, fs in [
        (frame(None, fs=160), 160),
        (frame(trading_days(), fs=252, time_unit="year"), 252),
        (frame(DAYS, fs=365.25), 365.25),
        (frame(fs=12, time_unit="year").iloc[::3], 4),
        (frame(DAYS, fs=1, time_unit="day").resample("W").mean(), 1),
        (ss.datasets.fmri_regions(), 1 / 1.89),
        (ss.datasets.fmri_regions().iloc[::2], 1 / 3.78),
    ]:
        assert ss.periodogram(table, fs="auto").fs == pytest.approx(fs)


@pytest.mark.parametrize("freq", ["YS", "QE", "MS", "W", "B", "D", "6h", "10min", "20ms"])
def test_the_rate_is_that_of_read_series(freq):
    table = frame(pd.date_range("1901-01-01", periods=120, freq=freq, name="date"))
    attrs = ss.read_series(io.BytesIO(table.to_csv().encode())).attrs
    estimate = ss.periodogram(table, fs="auto")
    assert (estimate.fs, estimate.unit) == (attrs["fs"], attrs["time_unit"])


def test_as_frame_orders_the_rows_and_leaves_gaps():
    table = frame(fs=12).mask(lambda t: t > 3)
    result = as_frame(table.iloc[::-1])
    pd.testing.assert_frame_equal(result, table, check_freq=False)
    assert result.attrs == {"fs": 12}
