"""Publishers' layouts: the invented files in ``files/``, and other wordings of each kind."""

# ruff: noqa: E501  Each layout is clearest on one line.

import csv
import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from reading import answers, noted, read, refused

FILES = Path(__file__).parent / "files"
EXPECTED = json.loads((FILES / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", EXPECTED)
def test_ordinary_files(name):
    content, expected = (FILES / name).read_bytes(), EXPECTED[name]
    if expected["asks"]:
        asked = expected["asks"]
        assert json.loads(json.dumps(answers(content)[0][asked])) == expected["keywords"][asked]
    frame = read(content, **expected["keywords"])
    assert list(frame.shape) == expected["shape"]
    assert frame.iloc[[0, -1]].to_numpy().tolist() == [expected["first_row"], expected["last_row"]]
    assert frame.columns.is_unique
    assert expected["names"] in (None, list(frame))
    assert expected["fs"] in (None, frame.attrs.get("fs"))


def resaved(text, separator):
    old = max(",;", key=text.count)
    rows, file = csv.reader(io.StringIO(text), delimiter=old), io.StringIO()
    csv.writer(file, delimiter=separator).writerows(rows)
    return file.getvalue()


CHANGES = {
    "capitals": str.upper,
    "lower case": str.lower,
    "old line ends": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: resaved(text, "\t"),
    "bars": lambda text: resaved(text, "|"),
    "a title": lambda text: "Second draft, 12 May 2024\n\n" + text,
    "empty rows": lambda text: text.replace("\n", "\n\n"),
}


@pytest.mark.slow
@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("name", [name for name in EXPECTED if name != "second_table.csv"])
def test_ordinary_files_saved_another_way(name, change):
    text = (FILES / name).read_text(encoding="cp1252" if "cp1252" in name else "utf-8-sig")
    keywords = dict(EXPECTED[name]["keywords"])
    clean = read(text, **keywords)
    if "columns" in keywords and change in ("capitals", "lower case"):
        keywords["columns"] = [*map(CHANGES[change], keywords["columns"])]
    frame = read(CHANGES[change](text), **keywords)
    np.testing.assert_array_equal(frame, clean)
    assert frame.index.equals(clean.index)
    assert [name.lower() for name in frame] == [name.lower() for name in clean]
    assert frame.attrs.get("fs") == clean.attrs.get("fs")


N = 48
VALUES = np.random.default_rng(0).normal(20, 3, (N, 3)).round(2)
RATES = {
    "YS": 1,
    "QS": 4,
    "MS": 12,
    "W-MON": 1,
    "B": 1,
    "D": 1,
    "h": 1,
    "min": 60,
    "s": 1,
    "4ms": 250,
}


def lines(row, step):
    """Fill in a template for each time ``t``, with the values ``a``, ``b`` and ``c``."""
    times = pd.date_range("1977-01-01" if step == "YS" else "2011-01-01", periods=N, freq=step)
    rng = np.random.default_rng(1)
    for k, (t, (a, b, c)) in enumerate(zip(times, VALUES, strict=True)):
        extras = {
            "k": k,
            "next": t + pd.Timedelta(days=366),
            "quarter": t.quarter,
            "decimal": t.year + (t.day_of_year + 14) / 365,
            "unix": t.timestamp(),
            "serial": (t - pd.Timestamp("1899-12-30")).days,
            "slight": k / 250 + (k % 16 == 5) * 2e-5,
            "packet": times[k // 5 * 5],
            "jitter": k / 250 + rng.uniform(-0.0006, 0.0006) + 1,
            "flag": rng.choice([0, 0, 0, 1, 2]),
            "remark": rng.choice(["", "", "", "checked", "2 birds on mast"]),
            "season": "DJFMAMJJASONDJ"[t.month - 1 :][:3],
            "hour": t.hour + 1,
        }
        yield row.format(t=t, a=a, b=b, c=c, **extras) + "\n"


# The text above, a template for each row, the text below, the step, and the names to expect.
# Unless a kind says otherwise, they are a, b and c.
KINDS = {
    "comments": [
        ('# It\'s 5" tall, or 12, 13\n#\n# t a b c\n', "{t:%Y-%m} {a} {b} {c}", "# end\n", "MS"),
        ("// Logger 7\n// 1;2;3;4\nday;a;b;c\n", "{t:%d.%m.%Y};{a};{b};{c}", "", "D"),
        ("#YY  MM DD hh mm a b c\n#yr  mo dy hr mn degT m/s hPa\n", "{t:%Y %m %d %H} 50 {a} {b} {c}", "", "h"),
        ("# Means of 3 sites\n#   decimal  monthly\n#   date  average\n", " {t.year} {t.month:3} {decimal:.4f} {a} {b} {c}", "", "MS", "x1 x2 x3"),
        ("-BEGIN HEADER-\nDates (month/day/year): 01/01/2011 through 02/17/2011\na  Warmth at 2 Meters (C)\n-END HEADER-\nYEAR,DOY,a,b,c\n", "{t.year},{t.day_of_year},{a},{b},{c}", "", "D"),
    ],
    "aligned text": [
        ("Equal Weights\n        Lo 30   Mid 40   Hi 30\n", "{t:%Y%m}  {a:7.2f}  {b:7.2f}  {c:7.2f}", "", "MS", "Lo 30|Mid 40|Hi 30"),
        ("Moor\n yyyy  mm    a     b     c\n           degC  days    mm\n", " {t.year} {t.month:3} {a}* {b} {c}#", "", "MS"),
    ],
    "details above": [
        ("latitude,longitude,height,zone\n52.5,13.4,38.0,GMT\n\ntime,a,b,c\n", "{t:%Y-%m-%dT%H:%M},{a},{b},{c}", "", "h"),
        ("Start,2011-01-01,,\nEnd,2011-02-17,,\n,,,\nDate,a,b,c\n", "{t:%F},{a},{b},{c}", "", "D"),
        ("title:rest, start timestamp:1293840000.0, sampling rate:eeg_250\nTimestamp,EEG.Counter,a,b,c,MarkerType\n", "{unix:.6f},{k},{a},{b},{c},", "", "4ms"),
    ],
    "codes or units": [
        ("period;a;b;c\nfactors;1;0;1\ntcode;5;2;5\n", "{t:%m/%d/%Y};{a};{b};{c}", ";;;\n", "QS"),
        ("a\tb\tc\twhen\n°C\tmm\thPa\t\n", "{a}\t{b}\t{c}\t{t:%F}", "", "D"),
        ("Time,a,b,c\n(s),(V),(V),(V)\n", "{jitter:.5f},{a},{b},{c}", "", "4ms"),
        ('"TOA5","mast","CR9","1234","Std.32"\n"TIMESTAMP","RECORD","a","b","c"\n"TS","RN","Deg C","%","mV"\n"","","Avg","Smp","Min"\n', '"{t:%F %T}",{k},{a},{b},{c}', "", "min"),
    ],
    "header rows": [
        ("Ticker;X;X;Y\nPrice;Open;Close;Open\nDate;;;\n", "{t:%F};{a};{b};{c}", "", "B", "X Open|X Close|Y Open"),
        ("Price,a,b,c\nTicker,QQ,QQ,QQ\nDate,,,\n", "{t:%F} 00:00:00-05:00,{a},{b},{c}", "", "B"),
        (",North,,South\nmonth,wet,dry,wet\n", "{t:%b %Y},{a},{b},{c}", "", "MS", "North wet|North dry|South wet"),
        (",Coast,Coast,Hills\nmonth,a,b,c\n", "{t:%b-%y},{a},{b},{c}", "", "MS"),
    ],
    "footnotes and totals": [
        ("Tabelle 4\nJahr;a;b;c\n", "{t.year};{a};{b};{c}", "Insgesamt;1;2;3\n____\n1) vorläufig\n© Amt, 2025\n", "YS"),
        ("week\ta\tb\tc\n", "{t:%F}\t{a}\t{b}\t{c}", "\nMean\t20\t20\t20\nTotal 2011\t9\t9\t9\n1\tRevised\n2\tEstimated\n", "W-MON"),
        ("a,b,c\n", "{a},{b},{c}", "\nSource: a survey of 2011\n", None),
        ("date a b c\n", "{t:%F} {a} {b} {c}", "Compiled in 2012 from 3 ledgers\n2012 is not yet out\n", "D"),
        ("date,a,b,c\n", "{t:%F},{a},{b},{c}", ",{:.2f},{:.2f},{:.2f}\n".format(*VALUES.sum(0)), "D"),
    ],
    "long form": [
        ("value;day;site\n", "{a};{t:%d/%m/%Y};a\n{b};{t:%d/%m/%Y};b\n{c};{t:%d/%m/%Y};c", "", "D"),
        ("FLOW,freq,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG,UNIT_MULT\n", "X(1.0),Q,a,{t.year}-Q{quarter},{a},{remark},0\nX(1.0),Q,b,{t.year}-Q{quarter},{b},,0\nX(1.0),Q,c,{t.year}-Q{quarter},{c},p,0", "", "QS"),
        ("Entity,Code,Year,Yield\n", "a,AA,{t.year},{a}\nb,,{t.year},{b}\nc,CC,{t.year},{c}", "", "YS"),
        ("Series ID\tYear\tPeriod\tValue\n", "a\t{t.year}\tM{t:%m}\t{a}\nb\t{t.year}\tM{t:%m}\t{b}\nc\t{t.year}\tM{t:%m}\t{c}", "", "MS"),
        ("date,store,latitude,sales\n", "{t:%F},1,51.5,{a}\n{t:%F},2,52.5,{b}\n{t:%F},3,53.5,{c}", "", "D", "1 2 3"),
        ("date,term,yield\n", "{t:%F},3M,{a}\n{t:%F},2Y,{b}\n{t:%F},10Y,{c}", "", "B", "3M 2Y 10Y"),
        ("LAST UPDATE,geo,TIME_PERIOD,OBS_VALUE\n", "11/04/24 23:00:00,a,{t:%Y-%m},{a}\n11/04/24 23:00:00,b,{t:%Y-%m},{b}\n11/04/24 23:00:00,c,{t:%Y-%m},{c}", "", "MS"),
        ("made;year;who;v\n", "2024-04-11;{t.year};a;{a}\n2024-04-11;{t.year};b;{b}\n2024-04-11;{t.year};c;{c}", "", "YS"),
        ("Month,Shop,Sales\n", "{t:%Y-%m},a,{a}\n,b,{b}\n,c,{c}", "", "MS"),
        ("t,region,kind,y\n", "{k},N,u,{a}\n{k},N,v,{b}\n{k},S,u,{c}", "", "s", "N u|N v|S u"),
    ],
    "labels, remarks and flags": [
        ("Notes|a|a_flag|b|QC|c|Place|Date\n", "{remark}|{a}|{flag}|{b}|{flag}|{c}|Low Moor|{t:%d %b %Y}", "", "D"),
        ('"STATION","NAME","DATE","a","a_ATTRIBUTES","b","c"\n', '"US001","MOOR, NY US","{t:%F}","{a}",",,W,2400","{b}","{c}"', "", "D"),
        ('"#","Date Time, GMT","a","b","c","Coupler"\n', "{k},{t:%F %I:%M:%S %p},{a},{b},{c},", "", "h"),
        ("date,a,a_quality,b,c\n", "{t:%F},{a} °C,{flag},{b}kg,{c} %", "", "D"),
        ("a;b;c;comment\n", "{a};{b};{c};{remark}", "", None),
        ("date,weekday,a,b,c,\n", "{t:%F},{t:%A},{a},{b},{c},{remark}", "", "D"),
        ("month\ta\tb\tc\n", "{t:%YM%m}\t{a} p\t{b}\t{c} e", "", "MS"),
    ],
    "dead or repeated columns": [
        ("x;a;date;b;y;c\n", "NA;{a};{t:%F};{b};-;{c}", "", "D"),
        ("date\ta\tdate\tb\tdate\tc\ta\n", "{t:%F}\t{a}\t{t:%F}\t{b}\t{t:%F}\t{c}\t{a}", "", "D"),
        (" YR MON  a ANOM ANOM\n", "{t.year} {t.month:3} {a} {b} {c}", "", "MS", "a|ANOM|ANOM 2"),
        ("instant,dteday,yr,mnth,hr,a,b,c\n", "{k},{t:%F},{t.year},{t.month},{t.hour},{a},{b},{c}", "", "h"),
    ],
    "events": [
        ("Marker;Clock;a;b;c\n", ";{t:%T}.000;{a};{b};{c}\nblink;{t:%T}.4{k:02};;;", "", "s"),
        ("TimeStamp,a,b,c,Elements\n2010-12-31 23:59:59.871,,,,/connected\n", "{t:%F %T}.000,{a},{b},{c}", "2011-01-01 00:00:47.300,,,,/blink\n", "s"),
    ],
    "dates in parts": [
        ("a;b;c;Tag;Monat;Jahr\n", "{a};{b};{c};{t.day};{t.month};{t.year}", "", "D"),
        ("YEAR,MO,DY,HR,a,b,c\n", "{t.year},{t.month},{t.day},{t.hour},{a},{b},{c}", "", "h"),
        ("SEAS  YR  a  b  c\n", " {season} {t.year} {a} {b} {c}", "", "MS"),
        ("Year,Month,a,b,c\n", "{t.year},{t:%B},{a},{b},{c}", "", "MS"),
        ("", "{t.year} {t.month} {t.day} {a} {b} {c}", "", "W-MON", "x1 x2 x3"),
        ("year,month,a,b,c\n", "{t.year}.0,{t.month}.0,{a},{b},{c}", "", "MS"),
        ("date,time,a,b,c\n", "{t:%Y%m%d,%H%M%S},{a},{b},{c}", "", "h"),
        ("Rok;Miesiąc;a;b;c\n", "{t.year};{t.month};{a};{b};{c}", "", "MS"),
        ("Date,Hour,a,b,c\n", "{t:%F},{hour},{a},{b},{c}", "", "h"),
        ("Date;Time;a;b;c\n", "{t.day}/{t.month}/{t.year};{t:%T};{a};{b};{c}", "", "min"),
        ("Ora\tData\ta\tb\tc\n", "{t:%H.%M.%S}\t{t:%F}\t{a}\t{b}\t{c}", "", "h"),
        ("Päivä;Time;a;b;c\n", "{t:%d.%m.%Y};{t:%H.%M};{a};{b};{c}", "", "h"),
        ("when;a;b;c\n", "{t:%d.%m.%Y %H.%M};{a};{b};{c}", "", "h"),
    ],
    "dates as numbers": [
        ("a;b;c;yyyymm\n", "{a};{b};{c};{t:%Y%m}", "", "MS"),
        ("Made from the 202301 files.\n\n      a     b     c\n", "{t:%Y%m}  {a}  {b}  {c}", "\nCopyright 2023 Nobody\n", "MS"),
        ("", "{t:%Y%m%d},{a},{b},{c}", "", "B", "x1 x2 x3"),
        ("STATIONS_ID;MESS_DATUM;a;b;c;eor\n", "44;{t:%Y%m%d%H};{a};{b};{c};eor", "", "h"),
        ("decimal_year\ta\tb\tc\n", "{decimal:.4f}\t{a}\t{b}\t{c}", "", "MS"),
        ("time,a,b,c\n", "{decimal:.3f},{a},{b},{c}", "", "MS"),
        ("Date,a,b,c,Date Fraction\n", "{t:%Y.%m},{a},{b},{c},{decimal:.2f}", "", "MS"),
        ("c,b,a,\n", "{a},{b},{c},{t:%Y%m}", "", "MS", "c b a"),
        ("yyyyq,a,b,c\n", "{t.year}{quarter},{a},{b},{c}", "", "QS"),
        ("obs\ta\tb\tc\n", "{t.year}.{quarter}\t{a}\t{b}\t{c}", "", "QS"),
        ("observation_date,a,b,c\n", "{serial},{a},{b},{c}", "", "MS"),
        ("Price,a,b,c\nTicker,Q,Q,Q\nDate,,,\n", "{serial},{a},{b},{c}", "", "B"),
        ("a,b,c,unix_time\n", "{a},{b},{c},{unix:.3f}", "", "4ms"),
    ],
    "loggers' clocks": [
        ("when,a,b,c\n", stamp + ",{a},{b},{c}", "", "h")
        for stamp in ("{t:%F %T} EST", "{t:%a %b %d %T %Y}", "{t:%F_%H-%M-%S}", "{t:%F %T}:000", "{t:%H:%M %F}", "{t:%F %H:%M} - {t:%F %H}:59")
    ],
    "fiscal years": [("Year,a,b,c\n", "{t.year}/{next:%y},{a},{b},{c}", "", "YS")],
    "jitter": [
        ("a;b;c;seconds_elapsed\n", "{a};{b};{c};{jitter:.6f}", "", "4ms"),
        ("Time (s),a,b,c\n", "{slight:.9E},{a},{b},{c}", "", "4ms"),
        ("stamp\ta\tb\tc\n", "{t:%F %H:%M}:0{flag}\t{a}\t{b}\t{c}", "", "min"),
    ],
}  # fmt: skip


def check(frame, step, names="a b c"):
    assert list(frame) == names.split("|" if "|" in names else " ")
    np.testing.assert_array_equal(frame, VALUES)
    assert frame.attrs.get("fs") == (step and pytest.approx(RATES[step], rel=0.005))


@pytest.mark.parametrize(
    ("kind", "k"), [(kind, k) for kind, cases in KINDS.items() for k in range(len(cases))]
)
def test_layouts_that_leave_no_choice(kind, k):
    above, row, below, step, *names = KINDS[kind][k]
    check(read(above + "".join(lines(row, step or "D")) + below), step, *names)


@pytest.mark.parametrize(
    ("above", "row", "below", "step"),
    [
        ("Monthly\n;a;b;c\n", "{t:%Y%m};{a};{b};{c}", "\nYearly\n;a;b;c\n2011;1;2;3\n2012;4;5;6\n", "MS"),
        ("Weighted\n,a,b,c\n", "{t:%F},{a},{b},{c}", "Plain\n,a,b,c\n2011-01-01,1,2,3\n2011-01-02,4,5,6\n", "D"),
        ("Run 1\na\tb\tc\n", "{a}\t{b}\t{c}", "\nRun 2\na\tb\tc\n1.5\t2\t3\n4\t5\t6\n", None),
        ("year,x\n2011,1.5\n2012,2.5\n2013,0.5\n\nmonth,a,b,c\n", "{t:%Y-%m},{a},{b},{c}", "", "MS"),
    ],
)  # fmt: skip
def test_several_tables(above, row, below, step):
    text = above + "".join(lines(row, step or "D")) + below
    first = above.count("\n") + 1
    assert {"rows": (first, first + N - 1)} in (offered := answers(text))
    check(read(text, rows=(first, first + N - 1)), step)
    assert all(len(read(text, **keywords)) > 1 for keywords in offered)


@pytest.mark.parametrize(
    ("above", "row"),
    [
        ("%Rate = 250 Hz\nSample Index, a, b, c, Timestamp (Formatted)\n", "{k}, {a}, {b}, {c}, {packet:%F %T.%f}"),
        ("Index,Other,Other,b,c,Timestamp\n", "{k},192,{a},{b},{c},{packet:%F %T.%f}"),
        ("time;a;b;c;Event\n0;;;;start\n", "{packet.microsecond};{a};{b};{c};"),
        ("a\tb\tc\tclock\n", "{a}\t{b}\t{c}\t{packet:%T.%f}"),
    ],
)  # fmt: skip
def test_stamps_that_repeat(above, row):
    text = above + "".join(lines(row, "4ms"))
    check(read(text, **answers(text)[0]).rename(columns={"Other 2": "a"}), None)


@pytest.mark.parametrize(
    ("above", "stamp", "row", "below", "step"),
    [
        ("Country;Code;", "{t.year}", "{name};X{name};", "\nSource: nobody\n", "YS"),
        ("Series Name,Country Name,", "{t.year} [YR{t.year}]", "Yield,{name},", ",,\nLast Updated: 01/02/2024,,\n", "YS"),
        ("geo\\TIME_PERIOD\t", "{t:%Y-%m} ", "{name}\t", "", "MS"),
        (",", "{t.year}Q{quarter}", "{name},", "", "QS"),
        ("Province,Region,Lat,Long,", "{t.month}/{t.day}/{t:%y}", ",{name},3.5,7.25,", "", "D"),
        ("Line,Item,", "{t.year}", "7,{name},", "", "YS"),
        ("ISO|", "X{t.year}", "{name}|", "", "YS"),
    ],
)  # fmt: skip
@pytest.mark.parametrize("order", [1, -1])
def test_times_across(above, stamp, row, below, step, order):
    stamps = [line[:-1] for line in lines(stamp, step)][::order]
    text = above + above[-1].join(stamps) + "\n"
    for name, values in zip("abc", VALUES[::order].T, strict=True):
        text += row.format(name=name) + above[-1].join(map(str, values)) + "\n"
    check(read(text + below), step)


@pytest.mark.parametrize(
    ("above", "separator", "below"),
    [
        ("Jahr;Jan;Feb;Mär;Apr;Mai;Jun;Jul;Aug;Sep;Okt;Nov;Dez\n", ";", "Mittel" + ";1.5" * 12),
        ("Index\nYear DJF JFM FMA MAM AMJ MJJ JJA JAS ASO SON OND NDJ\n", " ", ""),
        (" 2011 2022\n", "  ", "  -99.99\n An index from 2 buoys\n"),
        ("Year,J,F,M,A,M,J,J,A,S,O,N,D\n", ",", ""),
        ("YEAR DJ JF FM MA AM MJ JJ JA AS SO ON ND\n", " ", ""),
        ("year," + ",".join(map(str, range(1, 13))) + "\n", ",", ""),
    ],
)
def test_months_across(above, separator, below):
    rows = [[2011 + k, *values] for k, values in enumerate(VALUES.reshape(-1, 12))]
    frame = read(above + "".join(separator.join(map(str, row)) + "\n" for row in rows) + below)
    assert frame.iloc[:, 0].tolist() == VALUES.ravel().tolist()
    assert frame.index.tolist() == pd.date_range("2011", periods=3 * N, freq="MS").tolist()


def test_quarters_across_for_several_series_with_the_last_year_unfinished():
    text = "site,year,Q1,Q2,Q3,Q4,Total\n"
    for name, values in zip("abc", VALUES.T, strict=True):
        for k, four in enumerate(values.reshape(-1, 4)):
            text += f"{name},{2011 + k},{','.join(map(str, four))},{four.sum():.2f}\n"
    check(read(text), "QS")
    text += "a,2023,1.5,***,***,***,***\n"
    check(read(text, **answers(text)[0]), "QS")


def test_a_yearly_mean_headed_year_is_no_series():
    text = "  JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC YEAR\n"
    for k, values in enumerate(VALUES.reshape(-1, 12)):
        text += f"{2011 + k} {' '.join(map(str, values))} {values.mean():.1f}\n"
    assert read(text).to_numpy().T.tolist() == [VALUES.ravel().tolist()]


@pytest.mark.parametrize("year", ["{t.year}", "{t.year}-{next:%y}"])
def test_a_year_that_opens_in_october_keeps_its_order(year):
    months = pd.date_range("1977-10", periods=3 * N, freq="MS")
    years = [line[:-1] for line in lines(year, "YS")][:12]
    table = pd.DataFrame(VALUES.reshape(12, 12), years, months[:12].strftime("%b"))
    frame = read(table.to_csv(index_label="Water year"))
    assert frame.iloc[:, 0].to_dict() == dict(zip(months, VALUES.ravel(), strict=True))
    noted(frame, "that of its first month")


def test_months_under_a_fiscal_year_are_not_shuffled():
    times = pd.date_range("2010-10", periods=N, freq="MS")
    table = pd.DataFrame(VALUES, [times.year + (times.month > 9), times.month], [*"abc"])
    text = table.to_csv(index_label=["year", "month"])
    as_they_come, in_order = answers(text)
    check(read(text, **as_they_come), None)
    np.testing.assert_array_equal(read(text, **in_order), table.sort_index())


@pytest.mark.parametrize(("part", "step", "year"), [("Q{quarter}", "QS", "{t.year}"), ("{t:%b}", "MS", "")])  # fmt: skip
def test_years_above_their_quarters_or_months(part, step, year):
    parts = [line[:-1] for line in lines(part, step)]
    years = [y[:-1] * (p == "Jan" or bool(year)) for y, p in zip(lines("{t.year}", step), parts, strict=True)]  # fmt: skip
    rows = [["Item", *years], ["", *parts], *([n, *map(str, v)] for n, v in zip("abc", VALUES.T, strict=True))]  # fmt: skip
    check(read("".join(";".join(row) + "\n" for row in rows)), step)


def test_times_across_with_labels_on_the_right_or_numbers_for_labels():
    table = pd.DataFrame(VALUES.T, columns=range(1977, 1977 + N))
    check(read(table.assign(Country=[*"abc"]).to_csv(index=False)), "YS")
    check(read(table.set_axis([101, 205, 307]).to_csv(index_label="fips")), "YS", "101 205 307")


def test_a_minus_sign_may_touch_the_number_before_it():
    frame = read("year a b\n2001 24.1-0.5\n2002-99.5 0.5\n2003 23.9 1.5\n")
    assert frame.to_dict("list") == {"a": [24.1, -99.5, 23.9], "b": [-0.5, 0.5, 1.5]}


@pytest.mark.parametrize(
    ("above", "row", "yearly"),
    [
        ("year,period,a,b,c", "{t.year},M{t:%m}", "{},M13"),
        ("Year,Month,a,b,c", "{t.year},{t:%B}", "{},Annual"),
        ("period,a,b,c", "{t:%Y %b}", "{}"),
    ],
)
def test_rows_for_whole_years_among_the_months(above, row, yearly):
    rows = list(lines(row + ",{a},{b},{c}", "MS"))
    for k in (48, 36, 24, 12):
        rows.insert(k, yearly.format(2010 + k // 12) + ",1.5,2.5,3.5\n")
    check(frame := read(above + "\n" + "".join(rows)), "MS")
    noted(frame, "Left out rows 14, 27, 40", "a whole year")


def test_a_slip_among_the_months_does_not_make_yearly_series():
    text = "Year,Month,a\n" + "".join(lines("{t.year},{t:%b},{a}", "MS"))
    refused(text.replace("Jun", "Jnu"), "Not every cell of column 2 ('Month') is a month")


def test_quarters_and_then_months_under_one_heading():
    quarters, months = (
        lines("{t.year} Q{quarter},1,2,3", "QS"),
        lines("{t:%Y %b},{a},{b},{c}", "MS"),
    )
    text = "when,a,b,c\n" + "".join([*quarters, *months])
    monthly, quarterly = answers(text)
    check(read(text, **monthly), "MS")
    assert read(text, **quarterly).attrs["fs"] == 4


def test_the_case_of_a_label_matters_only_where_it_must():
    text = "day,name,x\n" + "".join(lines("{t:%F},a,{a}\n{t:%F},b,{b}\n{t:%F},c,{c}", "D"))
    check(frame := read(text.replace(",a,", ",A,", 1)), "D")
    noted(frame, "Took 'A' for the same name")
    check(read(text.replace(",b,", ",A,")), "D", "a A c")


def test_sensors_that_report_in_turn_are_not_one_series():
    row = "{t:%F %H:%M}:00,a,{a}\n{t:%F %H:%M}:20,b,{b}\n{t:%F %H:%M}:40,c,{c}"
    text = "time,what,value\n" + "".join(lines(row, "min"))
    first, whole = answers(text)
    assert read(text, **first)["a"].tolist() == VALUES[:, 0].tolist()
    assert read(text, **whole)["value"].tolist() == VALUES.ravel().tolist()


def test_stamps_that_are_not_understood_are_asked_about_wherever_they_stand():
    text = "a,b,c,when\n" + "".join(lines("{a},{b},{c},{t:%Hh%M %d/%m}", "h"))
    check(read(text, **answers(text)[0]), None)


def test_what_is_kept_but_looks_like_no_data_is_noted():
    noted(read("".join(lines("{a},{b},{k}", "D"))), "move like a clock in 'x3'")
    noted(read("a,b\n1500.5,1500.5\n" + "".join(lines("{a},{b}", "D"))), "first row lies far")


def test_months_down_and_years_across():
    table = pd.DataFrame(VALUES[:, 0].reshape(4, 12).T, columns=range(2011, 2015))
    table.index = pd.date_range("2011", periods=12, freq="MS").strftime("%b").rename("Month")
    assert read(table.to_csv()).iloc[:, 0].tolist() == VALUES[:, 0].tolist()


def test_years_that_name_series_of_a_dated_table_stay_names():
    check(
        read("date,2019,2020,2021\n" + "".join(lines("{t:%F},{a},{b},{c}", "D"))),
        "D",
        "2019 2020 2021",
    )


def test_subtotals_and_a_header_on_every_page():
    rows = list(lines("{t:%Y-%m},{a},{b},{c}", "MS"))
    pages = [
        "month,a,b,c\n" + "".join(rows[k : k + 12]) + "Total,1,2,3\n\n" for k in range(0, N, 12)
    ]
    check(read("".join(pages)), "MS")


def test_a_year_written_only_where_it_changes():
    rows = [
        row if "Q1" in row else row[4:] for row in lines("{t.year};Q{quarter};{a};{b};{c}", "QS")
    ]
    check(read("Year;Quarter;a;b;c\n" + "".join(rows)), "QS")


@pytest.mark.parametrize("name", ["d", "a"])
def test_tables_side_by_side_are_not_paired_row_by_row(name):
    rows = zip(lines("{t:%F},{a},{b},{c},", "D"), lines("{t:%F},{a}", "MS"), strict=True)
    text = f"date,a,b,c,,date,{name}\n" + "".join(left[:-1] + "," + right for left, right in rows)
    left, right = answers(text)
    check(read(text, **left), "D")
    assert read(text, **right).attrs["fs"] == 12


@pytest.mark.parametrize(("part", "step"), [("quarter", "QS"), ("month", "MS")])
def test_roman_numerals_under_a_heading_for_part_of_a_year(part, step):
    roman = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"]
    cells = (row.split(";", 2) for row in lines(f"{{t.year}};{{t.{part}}};{{a}};{{b}};{{c}}", step))
    body = "".join(f"{year};{roman[int(k) - 1]};{rest}" for year, k, rest in cells)
    check(read(f"year;{part};a;b;c\n{body}"), step)
    assert read(f"year;group;a;b;c\n{body}").attrs["fs"] == 1


def test_minutes_and_seconds_are_told_by_the_heading():
    body = "".join(lines("{t:%M:%S},{a},{b},{c}", "s"))
    for heading in ("Time (mm:ss)", "min:sec"):
        check(read(f"{heading},a,b,c\n{body}"), "s")
    noted(read(f"Time,a,b,c\n{body}"), "as hours and minutes", "mm:ss")
    hours = read(f"Time (hh:mm),a,b,c\n{body}")
    assert hours.attrs["fs"] == pytest.approx(1 / 60) and not hours.attrs["notes"]


def test_dates_that_a_spreadsheet_has_half_converted():
    days = pd.date_range("2021", periods=365)
    cells = [f"{t:%Y-%d-%m}" if t.day <= 12 else f"{t:%d/%m/%Y}" for t in days]
    values = np.random.default_rng(0).normal(size=365).round(3)
    text = pd.Series(values, pd.Index(cells, name="Date"), name="a").to_csv()
    refused(text, "swaps some days and months")
    np.testing.assert_array_equal(read(text, **answers(text)[0])["a"], values)


@pytest.mark.parametrize("first", [0, 1])
def test_channels_in_rows_under_the_numbers_of_their_samples(first):
    values = np.random.default_rng(0).normal(size=(100, 3)).round(3)
    frame = read(pd.DataFrame(values, range(first, first + 100), ["Fz", "Cz", "Pz"]).T.to_csv())
    assert list(frame) == ["Fz", "Cz", "Pz"]
    np.testing.assert_array_equal(frame, values)
    noted(frame, "turned")


def test_tables_side_by_side_that_share_their_dates_are_one():
    rows = zip(
        lines("{t:%F},{a},", "D"), lines("{t:%F},{b},", "MS"), lines("{t:%F},{c}", "D"), strict=True
    )
    text = "date,a,date,b,date,c\n" + "".join(a[:-1] + b[:-1] + c for a, b, c in rows)
    assert answers(text) == [{"columns": ["a", "c"]}, {"columns": ["b"]}]
    np.testing.assert_array_equal(read(text, columns=["a", "c"]), VALUES[:, ::2])


@pytest.mark.parametrize(
    ("heading", "stamp", "step"),
    [
        ("Periodo", "{t.year}T{quarter}", "QS"),
        ("Période", "{t.year}-T{quarter}", "QS"),
        ("Période", "T{quarter} {t.year}", "QS"),
        ("kvartal", "{t.year}K{quarter}", "QS"),
        ("Zeit", "{quarter}. Quartal {t.year}", "QS"),
        ("Jahr;Quartal", "{t.year};{quarter}. Quartal", "QS"),
        ("Perioden", "{t:%YMM%m}", "MS"),
        ("Date;Hour Ending", "{t:%F};{hour}", "h"),
    ],
)
def test_the_periods_of_other_offices_newest_first(heading, stamp, step):
    rows = list(lines(stamp + ";{a};{b};{c}", step))
    check(read(f"{heading};a;b;c\n" + "".join(rows[::-1])), step)
