"""Separators, titles, headers, row names and the spelling of numbers."""

import numpy as np
import pandas as pd
import pytest
from reading import answers, noted, rate, read, refused

VALUES = [[1.5, -2.0], [0.25, 4.0], [3.0, 0.5]]
BODY = "1.5,-2\n0.25,4\n3,0.5\n"

NAMED = {
    "commas": "a,b\n" + BODY,
    "tabs": "a\tb\n1.5\t-2\n0.25\t4\n3\t0.5",
    "bars": "a | b\n1.5 | -2\n0.25 | 4\n3 | 0.5\n",
    "aligned": "   a     b\n 1.5    -2\n0.25 \t  4 \n   3   0.5\n",
    "semicolons": "a;b\n1,5;-2\n0,25;4\n3;0,5\n",
    "spaces and decimal commas": "a b\n1,5 -2\n0,25 4\n3 0,5\n",
    "quoted decimal commas": 'a,b\n"1,5",-2\n"0,25",4\n3,"0,5"\n',
    "declared separator": "sep=;\na;b\n1.5;-2\n0.25;4\n3;0.5\n",
    "trailing separators": "a,b,\n1.5,-2,\n0.25,4,\n3,0.5,\n,,\n",
    "title": "Survey 2024\na,b\n" + BODY,
    "padded title": "Survey,\n,\na,b\n" + BODY,
    "title with a comma": "Survey, final\n\na,b\n" + BODY,
    "metadata": "Rate,160\nExported,2024-01-31\na,b\n" + BODY,
    "comments": "# made by hand\n# a b\n1.5 -2\n0.25 4\n3 0.5\n",
    "blank lines": "\n\na,b\n\n1.5,-2\n \n0.25,4\n3,0.5\n\n",
    "write.csv": '"","a","b"\n"1",1.5,-2\n"2",0.25,4\n"3",3,0.5\n',
    "write.table": '"a" "b"\n"1" 1.5 -2\n"2" 0.25 4\n"3" 3 0.5\n',
    "text row names": ",a,b\nr1,1.5,-2\nr2,0.25,4\nr3,3,0.5\n",
    "pandas index": ",a,b\n0,1.5,-2\n1,0.25,4\n2,3,0.5\n",
}


@pytest.mark.parametrize("layout", NAMED)
def test_layouts_give_the_clean_table(layout):
    frame = read(NAMED[layout])
    pd.testing.assert_frame_equal(frame, pd.DataFrame(VALUES, columns=["a", "b"]))
    assert rate(frame) == {}


@pytest.mark.parametrize("title", ["", "Survey\n", "My survey\n\n"])
def test_no_header(title):
    pd.testing.assert_frame_equal(read(title + BODY), pd.DataFrame(VALUES, columns=["x1", "x2"]))


@pytest.mark.parametrize("separator", ",;\t")
def test_names_are_kept_verbatim(separator):
    names = ["<b>x</b>", "$a_$", "=1+1", 'it\'s "q"', "NA", "a, b; c", "007", "two\nlines"]
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(5, 8)), columns=names)
    result = read(frame.to_csv(index=False, sep=separator))
    pd.testing.assert_frame_equal(result, frame, check_exact=True)


def test_spaces_in_names_and_times_do_not_pass_for_separators():
    rows = "".join(f"2024-01-01 0{k}:00\t{k}.5\t7\n" for k in range(4))
    frame = read("Exported on 2024-02-01 10:00\ntime\tnorth sea\tb\n" + rows)
    assert frame.to_dict("list") == {"north sea": [0.5, 1.5, 2.5, 3.5], "b": [7] * 4}


def test_numbers_as_names():
    assert list(read("0,1,2\n.5,.1,.7\n.2,.9,.3\n")) == ["0", "1", "2"]
    assert list(read(",0,1\n0,.1,.7\n1,.9,.3\n")) == ["0", "1"]
    assert list(read("date,101,205\n2024-01,1,7\n2024-02,9,3\n")) == ["101", "205"]
    text = "101,205\n" + BODY
    refused(text, "Row 1 ('101, 205') could be column names or data", "header=1", "header=False")
    assert read(text, header=1).to_dict("list") == {"101": [1.5, 0.25, 3], "205": [-2, 4, 0.5]}
    assert read(text, header=True).shape == (3, 2)
    assert read(text, header=False).to_numpy().tolist() == [[101, 205], *VALUES]


def test_a_faulty_first_row_is_not_taken_for_a_title_or_header():
    refused("oops,7.5\n" + BODY, "Row 1 ('oops, 7.5') could be column names or data")
    refused("oops,7.5\n" + BODY, "Row 1, column 1 holds 'oops'", header=False)
    refused("a,b\noops,7.5\n" + BODY, "Row 2, column 1 ('a') holds 'oops'")
    refused("a,b\nNA,NA\n" + BODY, "Row 2, column 1 ('a') holds 'NA': a gap", header=1)
    refused(",7.5\n" + BODY, "Row 1, column 1 is empty")


@pytest.mark.parametrize("header", [None, 1])
@pytest.mark.parametrize("units", ["mV,kg", "-,-", "(in tonnes),[1]"])
def test_a_row_of_units(units, header):
    frame = read(f"a,b\n{units}\n{BODY}", header=header)
    assert frame.to_dict("list") == {"a": [1.5, 0.25, 3], "b": [-2, 4, 0.5]}
    noted(frame, "Left out row 2", "units")


def test_two_rows_that_could_each_be_the_names():
    text = f"a,b\nnorth,south\n{BODY}"
    refused(text, "could each be the column names", "header=1", "header=2")
    assert [list(read(text, **answer)) for answer in answers(text)] == [
        ["a", "b"],
        ["north", "south"],
    ]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("7,", "Row 6, column 2 ('b') is empty: a gap"),
        ("NaN,7", "Row 6, column 1 ('a') holds 'NaN': a gap"),
        ("7,#N/A", "Row 6, column 2 ('b') holds '#N/A': a gap"),
        ("7,inf", "Row 6, column 2 ('b') holds 'inf', which is not a finite number"),
        ("7,1e999", "Row 6, column 2 ('b') holds '1e999', which is not a finite number"),
        ("7,1_0", "Row 6, column 2 ('b') holds '1_0', which is not a finite number"),
        ("7,<0.1", "Row 6, column 2 ('b') holds '<0.1', which is not a finite number"),
        ("7,5%", "Row 6, column 2 ('b') holds '5%', in other units"),
        (
            '7,"0,5"',
            "Row 6, column 2 ('b') holds '0,5', but the decimal mark of this file is \".\"",
        ),
        ('7,"1,234"', "Row 6, column 2 ('b') holds '1,234', but the rest of the column has"),
        ("x,y", "In all, 2 cells cannot be read; the last is in row 6, column 2 ('b')"),
        ("7", "Row 6 ends at column 1, but the table has 2 columns"),
        ("7,8,9", "Row 6 ends at column 3, but the table has 2 columns"),
        ("Source: us", "Row 6, column 1 holds the text 'Source: us' in place of data"),
        (",", "Row 6 is empty, and with no time column"),
    ],
)
def test_faults_are_reported_by_the_files_own_row_and_column(row, message):
    refused(f"Title\n\na,b\n1.5,2.5\n\n{row}\n{BODY}", message)


@pytest.mark.parametrize("labels", [("r1", "r2", "r4"), ("Jan", "Feb", "Apr")])
def test_row_labels_that_could_hide_a_fault_are_not_dropped(labels):
    rows = zip(labels, BODY.splitlines(keepends=True), strict=True)
    refused(",a,b\n" + "".join(map(",".join, rows)), "Row 2, column 1", "no numbers at all")


def test_a_table_with_series_in_rows():
    body = "Spain,1.5,2,3\nItaly,0.5,4,5\n"
    turned = {"Spain": [1.5, 2, 3], "Italy": [0.5, 4, 5]}
    assert read(",2024-01,2024-02,2024-03\n" + body).to_dict("list") == turned
    assert read(",1990,1991,1992\n" + body, header=1).to_dict("list") == turned
    refused(",1990,1991,1992\n" + body.replace("4", "x"), "Row 3, column 3 ('Italy') holds 'x'")


def test_an_empty_line_in_a_single_column_may_be_a_gap():
    refused("a\n1.5\n\n0.5\n", "Row 3 is empty", "allow_uneven=True")
    assert read("a\n1.5\n\n0.5\n", allow_uneven=True)["a"].tolist() == [1.5, 0.5]


def test_faulty_headers():
    refused("a,b,c\n" + BODY, "has 3 names for 2 columns")
    refused("a,b\n1.5,2,3\n0.5,4,5\n", "has 2 names for 3 columns")
    refused("a,b\n" + BODY, "header=9, but that row is empty", header=9)
    assert read("site,a\nCork,1.5\nCork,2.5\n").to_dict("list") == {"a": [1.5, 2.5]}
    assert list(read("a,a\n" + BODY)) == ["a", "a 2"]
    refused("site,a\nCork,1.5\nBray,2.5\n", "column 1 ('site')", "no numbers at all")


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,234.5", "2,000"], [1234.5, 2000]),
        (["1.234,5", "2.000"], [1234.5, 2000]),
        (["1.234.567", "2.000"], [1234567, 2000]),
        (["1\u00a0234,5", "2 000"], [1234.5, 2000]),
        (["1'234.5", "1,23,456.5"], [1234.5, 123456.5]),
        (["0.123", "1.234"], [0.123, 1.234]),
        (["0,123", "1,234"], [0.123, 1.234]),
        (["−1.5", "(2.5)", "3.5-", "+4"], [-1.5, -2.5, -3.5, 4]),
        (["1,5E-03", "2D+02"], [0.0015, 200]),
        (["$1.50", "-$2"], [1.5, -2]),
        (["1,5 %", "2 %"], [1.5, 2]),
    ],
)
def test_spellings_of_numbers(cells, values):
    assert read("a;b\n" + "".join(f"{cell};7\n" for cell in cells))["a"].tolist() == values


def test_a_mark_that_could_be_for_decimals_or_thousands():
    text = "a;b\n1.234;7\n5.678;9\n"
    refused(text, "Row 2, column 1 ('a') holds '1.234'", '"." to read it as 1.234', "as 1234")
    assert read(text, decimal=".")["a"].tolist() == [1.234, 5.678]
    assert read(text, decimal=",")["a"].tolist() == [1234, 5678]
    assert read(text.replace(";", ","))["a"].tolist() == [1.234, 5.678]


def test_a_decimal_mark_that_only_the_largest_numbers_would_have():
    text = "a;b\n841;0,5\n1,035;2,25\n967;1,5\n"
    refused(text, "Row 3, column 1 ('a') holds '1,035', among hundreds", 'decimal=","')
    assert read(text, decimal=",")["a"].tolist() == [841, 1.035, 967]


def test_a_mark_among_hundreds_may_be_for_thousands_if_no_cell_says_otherwise():
    text = "date,a\n2020-01-01,841\n2020-01-02,1.035\n2020-01-03,967\n"
    assert [read(text, **each)["a"].tolist()[1] for each in answers(text)] == [1035, 1.035]


def test_a_last_row_labelled_total_is_left_out():
    frame = read(",a,b\nr1,1.5,-2\nr2,0.25,4\nTotal,1.75,2\n")
    assert frame.to_numpy().tolist() == VALUES[:2]
    noted(frame, "Left out row 4", "totals")


def test_a_comma_that_could_be_a_mark_or_a_separator():
    text = "1,5\n2,25\n7,0\n"
    refused(text, "'1,5' could be one number with a decimal comma, or two columns")
    assert read(text, decimal=",").to_numpy().tolist() == [[1.5], [2.25], [7]]
    assert read(text, decimal=".").to_numpy().tolist() == [[1, 5], [2, 25], [7, 0]]
    assert read("a,b\n" + text).shape == (3, 2)
