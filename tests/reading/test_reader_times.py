"""Time columns: their spellings, their order and the sampling rate that they give."""

import numpy as np
import pandas as pd
import pytest
from reading import rate, read, refused

MONTHLY = {"fs": 12, "time_unit": "year", "period": 12}
QUARTERLY = {"fs": 4, "time_unit": "year", "period": 4}
DAILY = {"fs": 1, "time_unit": "day", "period": 7}
HOURLY = {"fs": 1, "time_unit": "hour", "period": 24}


def table(times, name="date", separator=";"):
    """A file whose one series is the square of the row's position."""
    return f"{name}{separator}a\n" + "".join(f"{t}{separator}{k**2}\n" for k, t in enumerate(times))


SPELLINGS = {
    "D": (DAILY, "%Y-%m-%d|%Y/%m/%d|%Y%m%d|%d.%m.%Y|%d/%m/%Y|%m/%d/%Y|%m/%d/%y|%d-%b-%y|%y-%m-%d"),
    "B": ({"fs": 1, "time_unit": "business day", "period": 5}, "%d %B %Y|%a, %b %d, %Y"),
    "W-MON": ({"fs": 1, "time_unit": "week"}, "%Y-%m-%d|%G-W%V"),
    "28D": ({"fs": pytest.approx(1 / 28), "time_unit": "day"}, "%Y-%m-%d"),
    "MS": (MONTHLY, "%Y-%m|%Y%m|%YM%m|%Y %b|%B %Y|%b-%y|%m/%Y|%m.%Y|%d/%m/%Y|%m/%d/%Y"),
    "ME": (MONTHLY, "%Y-%m-%d"),
    "BME": (MONTHLY, "%Y-%m-%d"),
    "QS": (QUARTERLY, "%Y-%m-%d"),
    "YS": ({"fs": 1, "time_unit": "year"}, "%Y-%m-%d"),
    "h": (HOURLY, "%Y-%m-%dT%H:%M:%SZ|%m/%d/%Y %I:%M %p|%d.%m.%Y %H:%M|%Y%m%d%H%M%S"),
    "15min": ({"fs": 4, "time_unit": "hour", "period": 96}, "%Y-%m-%d %H:%M+02:00"),
    "4ms": ({"fs": 250, "time_unit": "second"}, "%Y-%m-%d %H:%M:%S.%f"),
}


@pytest.mark.parametrize(
    ("step", "spelling"),
    [(step, spelling) for step, (_, text) in SPELLINGS.items() for spelling in text.split("|")],
)
def test_spellings_oldest_or_newest_first(step, spelling):
    times = pd.date_range("1999-12-30", periods=40, freq=step)
    for order in (slice(None), slice(None, None, -1)):
        frame = read(table(times.strftime(spelling)[order]))
        assert frame.index.tolist() == times.tolist()
        assert frame["a"].tolist() == (np.arange(40) ** 2)[order].tolist()
        assert (rate(frame), frame.index.name) == (SPELLINGS[step][0], "date")


@pytest.mark.parametrize(
    ("name", "times", "first", "attrs"),
    [
        ("when", ["2023Q4", "2024-Q1", "Q2 2024"], "2023-10-01", QUARTERLY),
        ("when", ["Dez 2023", "janv. 2024", "febrero de 2024"], "2023-12-01", MONTHLY),
        ("when", ["March 1st, 2024", "2024-03-02", "2024年3月3日"], "2024-03-01", DAILY),
        ("when", ["Dec-68", "Jan-69", "Feb-69"], "1968-12-01", MONTHLY),
        ("year;month", ["2023;12", "2024;1", "2024;2"], "2023-12-01", MONTHLY),
        ("Year;Quarter", ["2023;4", "2024;1", "2024;2"], "2023-10-01", QUARTERLY),
        ("day;month;year", ["1;2;2024", "2;2;2024", "3;2;2024"], "2024-02-01", DAILY),
        ("date;time", ["2024-01-31;23:00", "2024-02-01;0:00"], "2024-01-31 23:00", HOURLY),
        ("day;hour", ["2024-01-31;1", "2024-01-31;2", "2024-01-31;3"], "2024-01-31 1:00", HOURLY),
        (";month", ["1;2024-01", "2;2024-02"], "2024-01-01", MONTHLY),
        ("date", [45292, 45293, 45294], "2024-01-01", DAILY),
        ("timestamp", [1704067200, 1704070800], "2024-01-01", HOURLY),
        ("time", ["2024-03-31 01:00+01:00", "2024-03-31 03:00+02:00"], "2024-03-31", HOURLY),
    ],
)
def test_other_ways_to_give_dates(name, times, first, attrs):
    frame = read(table(times, name))
    assert (frame.index[0], rate(frame), list(frame)) == (pd.Timestamp(first), attrs, ["a"])


@pytest.mark.parametrize(
    ("name", "times", "fs", "unit"),
    [
        ("Time (s)", np.arange(500) / 160, 160, "second"),
        ("time_s", (np.arange(500) / 256).round(3), 256, "second"),
        ("t [ms]", 4 * np.arange(9), 250, "second"),
        ("seconds", ["0,0", "0,5", "1,0"], 2, "second"),
        ("clock", ["23:59:58", "23:59:59", "00:00:00"], 1, "second"),
        ("year", [1990, 1991, 1992], 1, "year"),
        ("year", (1990 + np.arange(50) / 12).round(3), 12, "year"),
        ("t", [0, 0.1, 0.2, 0.3], 10, "unit of time"),
    ],
)
def test_times_that_are_numbers(name, times, fs, unit):
    frame = read(table(times, name))
    assert (frame.attrs["fs"], frame.attrs["time_unit"], list(frame)) == (fs, unit, ["a"])


def test_minutes_stamped_a_second_early_are_minutes():
    times = pd.date_range("2024", periods=50, freq="min")
    times -= pd.to_timedelta(np.isin(np.arange(50) % 6, [1, 4]).astype(int), unit="s")
    assert rate(read(table(times))) == {"fs": 60, "time_unit": "hour", "period": 1440}


def test_day_or_month_first():
    text = table(["01/02/2024", "01/03/2024", "01/04/2024"])
    refused(text, "Row 2, column 1", "01 February 2024 or 02 January 2024", "dayfirst=True")
    assert rate(read(text, dayfirst=True)) == MONTHLY
    assert rate(read(text, dayfirst=False)) == DAILY
    assert rate(read(table(["2024-01-02", "2024-01-03"]), dayfirst=True)) == DAILY


def test_a_first_column_that_could_be_time():
    text = table(np.arange(10) / 2, "k")
    refused(text, "column 1 ('k') move in even steps (0, 0.5, 1, …)", "time=True", "time=False")
    assert list(read(text, time=False)) == ["k", "a"]
    for time in (True, "k"):
        assert read(text, time=time).attrs["fs"] == 2
    refused(text, "time='K', but no column has that name", "['k', 'a']", time="K")


def test_a_series_with_a_name_like_time_stays_a_series():
    assert list(read(table([20.5, 19.5, 21.5, 20.5], "T"))) == ["T", "a"]


def test_a_rising_series_with_a_name_like_time_can_be_kept():
    text = table([100.2, 101.5, 102.1, 104.9], "index")
    refused(text, "uneven step", "time=False")
    assert list(read(text, time=False)) == ["index", "a"]


def test_dates_need_not_come_first_or_have_a_header():
    assert rate(read("a,when\n1.5,2024-01\n0.5,2024-02\n")) == MONTHLY
    frame = read("2024-01-01 00:00 1.5\n\n2024-01-01 01:00 0.5\n")
    assert (frame.to_dict("list"), rate(frame)) == ({"x1": [1.5, 0.5]}, HOURLY)


def test_an_empty_row_is_harmless_where_the_times_show_no_gap():
    assert read("month,a\n2024-01,1.5\n,\n2024-02,0.5\n")["a"].tolist() == [1.5, 0.5]


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("2024-03", "holds '2024-03', after '2024-03' in row 4: the same time twice"),
        ("2023-04", "holds '2023-04', after '2024-03' in row 4: the times are out of order"),
        ("2024-14", "holds '2024-14', which is not a date"),
        ("Total", "holds 'Total', where a date or time should be"),
        ("", "is empty, where a date or time should be"),
    ],
)
def test_faulty_dates(cell, message):
    times = ["2024-01", "2024-02", "2024-03", cell, "2024-05"]
    refused(table(times), f"Row 5, column 1 ('date') {message}")


@pytest.mark.parametrize("step", ["D", "B", "MS", "QS", "h"])
@pytest.mark.parametrize("direction", [1, -1])
def test_a_missing_row_is_reported_unless_allowed(step, direction):
    text = table(pd.date_range("2024-01-01", periods=21, freq=step).delete(10)[::direction])
    refused(
        text, "Row 12, column 1", "in row 11: a gap or an uneven step (1 in all)", "allow_uneven"
    )
    frame = read(text, allow_uneven=True)
    assert (len(frame), rate(frame), frame.index[0]) == (20, {}, pd.Timestamp("2024-01-01"))


def test_uneven_numbers():
    refused(table([0, 1, 2, 4, 5], "time"), "Row 5, column 1 ('time') holds '4', after '2'")
    refused(table([0, 0.101, 0.198, 0.305], "time"), "a gap or an uneven step")
    refused(table([1, 2, 4, 5], ""), "Row 4, column 1 holds '4', after '2'")
    # Each step is within the rounding of the next, but the rate changes half-way.
    refused(table(np.cumsum([4] * 20 + [5] * 20), "ms"), "Row 22", "uneven step")


def test_times_that_cannot_serve():
    refused(table(["Jan 20", "Jan 21"]), "could be a day or a year")
    refused("date\nof sale\n2024-01\n2024-02\n", "but no series")
    refused("date\n2024-01\n2024-02\n", "times in column 1 ('date') but no series")
