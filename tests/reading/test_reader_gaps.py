"""Gaps, numbers that stand for gaps, and the keywords that choose rows and columns."""

import io
import pickle

import numpy as np
import pandas as pd
import pytest
from reading import answers, noted, rate, read, refused

from specshrink_edu.reading import Question


def months(n=40):
    values = np.random.default_rng(0).normal(50, 5, (n, 3)).round(1)
    return pd.DataFrame(values, pd.date_range("2020", periods=n, freq="MS", name="date"), [*"abc"])


def same(frame, expected):
    assert (frame.index.tolist(), list(frame)) == (expected.index.tolist(), list(expected))
    np.testing.assert_allclose(frame, expected, rtol=1e-12)


def test_a_clean_file_has_no_notes():
    assert read(months().to_csv()).attrs["notes"] == []


@pytest.mark.parametrize("sign", ["", "NA", ".", "..", ":", "-", "***", "#DIV/0!", "null", "[x]"])
def test_ragged_ends(sign):
    table = months()
    table.iloc[:3, 0] = table.iloc[-2:, 1] = np.nan
    text = table.iloc[::-1].to_csv(na_rep=sign, sep=";")
    assert answers(text) == [{"gaps": "trim"}, {"columns": ["b", "c"]}]
    for way in ("trim", "drop", "interpolate"):
        frame = read(text, gaps=way)
        same(frame, table.dropna())
        noted(frame, "Trimmed 5 of 40 rows", "3 at the start and 2 at the end")
        assert frame.attrs["fs"] == 12


def test_gaps_inside():
    table = months()
    table.iloc[10:13, 0] = table.iloc[12, 1] = np.nan
    text = table.to_csv()
    bridge, drop, stretch, fullest = answers(text)
    assert answers(text, gaps="trim") == answers(text)
    same(frame := read(text, **bridge), table.interpolate())
    noted(frame, "Interpolated 4 of 120 values (3.3%)", "'a' (7.5%)")
    assert frame.attrs["fs"] == 12
    same(frame := read(text, **drop), table.dropna())
    noted(frame, "Dropped 3 of 40 rows (7.5%)")
    assert rate(frame) == {}
    same(read(text, **stretch), table.iloc[13:])
    assert "c" in fullest["columns"]


@pytest.mark.parametrize("step", ["YS", "QS", "ME", "W", "B", "D", "h", "4ms", None])
def test_missing_rows_are_filled_in_at_their_own_times(step):
    table = months()
    times = pd.date_range("2020", periods=40, freq=step) if step else pd.Index(np.arange(40) / 4)
    table.index = times.rename("time")
    holed = table.drop(times[[7, 20, 21, 22]])
    assert answers(holed.to_csv(), gaps="trim")[:2] == [
        {"allow_uneven": True},
        {"gaps": "interpolate"},
    ]
    frame = read(holed.to_csv(), gaps="interpolate")
    same(frame, holed.reindex(times).interpolate())
    assert rate(frame) == rate(read(table.to_csv()))
    noted(frame, "Interpolated 12 of 120")
    noted(read(holed.to_csv(), allow_uneven=True), "2 of 35 steps in time are uneven")
    same(read(holed.to_csv(), **answers(holed.to_csv())[2]), table.iloc[23:])


def test_a_hole_longer_than_the_data_is_not_filled():
    text = "time,a\n0,1.5\n1,2.5\n2,0.5\n3,1\n900000000,2\n"
    assert {"gaps": "interpolate"} not in answers(text, gaps="interpolate")


def test_an_empty_row_with_no_times():
    assert read("a,b\n1,5.5\n,\n3,6.5\n", gaps="interpolate").to_numpy()[1].tolist() == [2, 6]


@pytest.mark.parametrize("code", [-99.99, -200, -999, -9999, 9999, 999.9, -1, -32768, 1e20, 7777])
def test_codes_for_gaps(code):
    table = months()
    table.iloc[[5, 17], 1] = code
    text = table.to_csv()
    assert answers(text) == [{"missing": [code]}, {"missing": []}]
    same(read(text, missing=[]), table)
    frame = read(text, missing=code, gaps="interpolate")
    same(frame, table.replace(code, np.nan).interpolate())
    noted(frame, "for a gap in 'b' (2 in all)")


def test_codes_that_are_easy_to_miss():
    table = months()
    table["a"] = (
        np.random.default_rng(0).lognormal(5.5, 0.8, 40).round()
    )  # wider than the code is far
    table.iloc[[3, 9], 0] = -200
    assert answers(table.to_csv())[0] == {"missing": [-200]}
    table = months()
    table.iloc[3, 0] = table.iloc[9, 1] = -999  # once in each of two series
    table.iloc[:30, 2] = -99.99  # most of a series
    assert answers(table.to_csv())[0] == {"missing": [-99.99, -999]}
    noted(
        read(table.to_csv(), missing=[-99.99], gaps="trim"), "holds '-999.0'", "add it to missing="
    )
    table = months().assign(b=-999)
    same(read(table.to_csv(), **answers(table.to_csv())[0]), table[["a", "c"]])


@pytest.mark.parametrize(("code", "mean", "spread"), [(-127, 15, 12), (-1, 400, 150)])
def test_codes_that_give_themselves_away_by_recurring(code, mean, spread):
    table = (months() - 50) * spread / 5 + mean
    table.iloc[5:11, 0] = code
    assert answers(table.round(1).to_csv())[0] == {"missing": [code]}


def test_a_code_that_may_be_data_in_another_series_is_noted():
    table = months().assign(a=lambda frame: 2 * frame["a"])
    table.iloc[7, 0] = table.iloc[[3, 9], 1] = 99
    frame = read(table.to_csv(), missing=[99], gaps="interpolate")
    noted(frame, "In 'a', 99 lies among the other values")
    assert not any("In 'b'" in note for note in frame.attrs["notes"])


def test_a_series_that_is_mostly_a_word_for_a_gap_is_no_text():
    table = months(120).astype(object)
    table.loc[np.arange(120) % 20 > 0, "b"] = "MM"
    assert answers(table.to_csv())[0] == {"missing": ["MM"]}


def test_dropping_rows_that_leaves_even_times_gives_their_rate():
    table = months()
    table.loc[table.index.month % 3 != 1, "a"] = np.nan
    same(frame := read(table.to_csv(), gaps="drop"), table.dropna())
    assert frame.attrs["fs"] == 4


def test_a_code_that_comes_once_is_noted():
    table = months()
    table.iloc[5, 1] = -999
    noted(read(table.to_csv()), "Row 7, column 3 ('b') holds '-999.0', far outside")


def test_codes_in_an_array_of_single_precision():
    values, file = months().to_numpy().astype("float32"), io.BytesIO()
    values[:2, 0] = -99.99
    np.save(file, values)
    assert answers(file.getvalue())[0] == {"missing": [-99.99]}
    np.testing.assert_array_equal(read(file.getvalue(), missing=[-99.99], gaps="trim"), values[2:])


def test_words_for_gaps():
    text = "a,b\nM,1.5\n2.5,2\n3.5,1\n4.5,T\n"
    assert answers(text)[0] == {"missing": ["M", "T"]}
    assert read(text, missing=["M", "T"], gaps="trim")["a"].tolist() == [2.5, 3.5]


def ordinary(rng, n):
    x = rng.normal(size=n)
    return {
        "rain": np.maximum(8 * x - 3, 0).round(1),
        "humidity": np.minimum(88 + 12 * x, 100).round(),
        "score": np.minimum(85 + 12 * x, 99).round(),
        "detection limit": np.maximum(np.exp(x), 0.5).round(2),
        "policy rate": np.maximum(1 + 2 * x, -0.5).round(2),
        "clipped": np.clip(150 * x, -200, 200).round(1),
        "floor": np.maximum(60 * x, -99).round(),
        "capped": np.minimum(np.exp(6 + 0.7 * x), 999).round(),
        "whole floor": np.maximum(3 + 5 * x, -1).round(),
        "spike": np.r_[x[1:], rng.choice([-200, 80, 999])].round(2),
        "dummy": 100.0 * (x > 0.5),
        "sign": np.sign(x),
        "counts": rng.poisson(0.4, n),
        "switched off": (x > -1) * rng.normal(230, 2, n).round(1),
        "returns": rng.standard_t(2, n).round(1),
    }


@pytest.mark.parametrize("n", [30, 100, 1000])
def test_floors_ceilings_and_one_outlier_are_data(n):
    for seed in range(3):
        table = pd.DataFrame(ordinary(np.random.default_rng(seed), n))
        np.testing.assert_array_equal(read(table.to_csv(index=False)), table)


def test_columns_and_rows():
    table = months()
    text = "Title\n" + table.assign(flag=0, note="dry").to_csv()
    frame = read(text, columns=["c", "a"], rows=(13, 22))
    same(frame, table.iloc[10:20][["c", "a"]])
    noted(frame, "Left out column 'b'")
    noted(frame, "only rows 13 to 22")
    same(read(text, rows=(1, 999)), table)
    assert list(read(text, columns="flag")) == ["flag"]
    refused(text, "columns= has 'A'", "'a', 'b', 'c'", columns=["A"])
    refused(text, "rows=(50, 60) holds no data", rows=(50, 60))


def test_columns_of_a_table_in_long_form():
    table = months()
    long = table.reset_index().melt("date").assign(twice=lambda frame: 2 * frame["value"])
    text = long.to_csv(index=False)
    assert list(read(text))[2:4] == ["value c", "twice a"]
    np.testing.assert_array_equal(read(text, columns=["twice"]), 2 * table)
    assert list(read(text, columns=["b"])) == ["value b", "twice b"]
    text = long.drop(columns="twice").drop(index=5).to_csv(index=False)
    refused(text, "No row gives 'a' at time 6 of 40")
    same(read(text, columns=["c", "b"]), table[["c", "b"]])
    refused(text + "2020-01-01,b,1.5\n", "holds 'b'", "at the same time again", "['a', 'c']")


@pytest.mark.parametrize("shared", [1, 3])
def test_a_long_table_that_would_be_nearly_empty_is_refused(shared):
    times = pd.date_range("2020", periods=3000, freq="D").repeat(shared)[:3000]
    table = pd.DataFrame({"date": times, "name": [f"s{k}" for k in range(3000)], "value": 0.5})
    refused(table.to_csv(index=False), "3,000 series", "nearly empty", "columns=")


def test_rows_out_of_order_or_given_twice():
    table = months()
    same(frame := read(table.sample(frac=1, random_state=0).to_csv()), table)
    noted(frame, "put in order of time")
    same(frame := read(pd.concat([table[:20], table[18:]]).to_csv()), table)
    noted(frame, "Left out rows 22, 23", "the same time and values")


def test_a_total_with_no_label_and_no_times():
    table = months().reset_index(drop=True)
    text = pd.concat([table, table.sum().round(1).to_frame().T]).to_csv(index=False)
    same(frame := read(text), table)
    noted(frame, "Left out row 42", "sum")
    assert len(read(text, rows=(2, 42))) == 41


def test_a_question_survives_pickling():
    question = Question("Pass header=1.", {"Names": {"header": 1}})
    assert pickle.loads(pickle.dumps(question)).answers == question.answers
