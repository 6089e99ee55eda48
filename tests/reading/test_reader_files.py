"""Sources, encodings, workbooks, arrays and the size limit."""

import datetime as dt
import gzip
import io
import pickle
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from reading import answers, noted, rate, read, refused

from specshrink_edu.datasets import read_series

TEXT = "Zürich,Köln\n1.5,-2\n0.25,4\n"
COLUMNS = {"Zürich": [1.5, 0.25], "Köln": [-2, 4]}
ROWS = [["Zürich", "Köln"], [1.5, -2], [0.25, 4]]


def saved(save, *args, **options):
    buffer = io.BytesIO()
    save(buffer, *args, **options)
    return buffer.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        page.sheet_state = "hidden" if name == "hidden" else "visible"
        for row in rows:
            page.append(row)
    return saved(book.save)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(encoding, newline):
    assert read(TEXT.replace("\n", newline).encode(encoding)).to_dict("list") == COLUMNS


@pytest.mark.parametrize(
    ("name", "page"),
    [("Łódź", "cp1250"), ("Москва", "cp1251"), ("Wrocław", "cp1250"), ("気温", "cp932")],
)
def test_a_doubtful_code_page_is_asked_for(name, page):
    content = f"Title\n{name},b\n1.5,2\n0.5,4\n".encode(page)
    refused(content, "Row 2 is not UTF-8", f'encoding="{page}"', f"if it says '{name}'")
    assert list(read(content, encoding=page)) == [name, "b"]


@pytest.mark.parametrize("name", ["España", "Größe (m³)", "GDP £m", "Précipitations", "Conceição"])
def test_western_european_names_are_read_with_a_note(name):
    frame = read(f"{name};b\n1,5;2\n0,5;4\n".encode("cp1252"))
    assert list(frame) == [name, "b"]
    noted(frame, "encoding was guessed", "cp1252")


def test_names_that_pass_for_western_european_are_offered_their_own_code_page():
    content = "Sıcaklık,Rüzgâr\n1.5,2\n0.5,4\n".encode("cp1254")
    noted(read(content), "If 'Sýcaklýk' is wrong", """encoding="cp1254" for 'Sıcaklık'""")
    assert read(content, encoding="cp1254").attrs["notes"] == []


@pytest.mark.parametrize("name", ["PAR1", "BZh9", "%PDF"])
def test_a_name_that_opens_like_another_format(name):
    assert list(read(f"{name},PAR2\n1.5,2\n0.5,4\n")) == [name, "PAR2"]


def test_a_doubtful_code_page_does_not_matter_in_a_title():
    assert list(read("Łódź\na,b\n1.5,2\n0.5,4\n".encode("cp1250"))) == ["a", "b"]


def test_a_wrong_encoding_is_reported():
    refused(TEXT.encode("cp1252"), "Row 1 is not valid utf-8", encoding="utf-8")
    refused(TEXT, "encoding='latin-99' is not a text encoding", encoding="latin-99")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_content_decides_the_format_not_the_name(tmp_path, pack):
    path = tmp_path / "data.xls"
    for content in (TEXT.encode(), workbook(data=ROWS)):
        path.write_bytes(pack(content))
        assert read_series(path).to_dict("list") == COLUMNS
        assert read_series(str(path)).to_dict("list") == COLUMNS


def test_an_upload_can_be_read_twice():
    upload = io.BytesIO(TEXT.encode())
    read_series(upload)
    assert read_series(upload).to_dict("list") == COLUMNS


def test_sources_that_are_not_local_binary_files(tmp_path):
    path = tmp_path / "data.csv"
    for source, message in [(path, "not found"), (tmp_path, "a folder"), (path.as_uri(), "a URL")]:
        with pytest.raises(ValueError, match=message):
            read_series(source)
    with pytest.raises(TypeError, match='mode "rb"'):
        read_series(io.StringIO(TEXT))
    with pytest.raises(TypeError, match="it is a bytes"):
        read_series(TEXT.encode())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "no table of numbers"),
        (b"a,b\n", "no table of numbers"),
        (b"a,b\n1.5,2\n", "1 row of data"),
        (b"\xd0\xcf\x11\xe0....", "old .xls workbook"),
        (b"PAR1\x15\x04\x15 PAR1", "a Parquet table"),
        (pickle.dumps([1.5, 2.5]), "a Python pickle"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "binary data"),
        (gzip.compress(TEXT.encode())[:-9], "damaged or cut short"),
        (workbook(data=ROWS)[:900], "not an xlsx workbook"),
        (saved(np.savez, np.ones(3)), "not an xlsx workbook"),
        (saved(np.save, np.ones((9, 2)))[:-8], "npy file is damaged"),
        (saved(np.save, np.ones((3, 2, 2))), "shape (3, 2, 2)"),
        (saved(np.save, np.ones(3, complex)), "complex128"),
        (saved(np.save, [[1, 2], [3, np.nan]]), "Row 2, column 2 (counting from 1) holds nan"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unreadable_files(content, message):
    refused(content, message)


@pytest.mark.parametrize(
    "option",
    [
        {"header": 0},
        {"decimal": ";"},
        {"sheet": 0},
        {"time": 0},
        {"dayfirst": "yes"},
        {"columns": []},
        {"columns": [0]},
        {"rows": 5},
        {"rows": (9, 2)},
        {"missing": [None]},
        {"gaps": "fill"},
        {"max_mb": None},
        {"max_mb": float("nan")},
    ],
    ids=str,
)
def test_bad_keywords(option):
    ((name, value),) = option.items()
    refused(TEXT, f"{name}={value!r} is not understood. Pass", **option)


def test_the_size_limit_holds_packed_or_not():
    content = TEXT.encode() + b"\n" * 20_000
    refused(content, "The file is larger than the limit of 0.01 MB", "max_mb", max_mb=0.01)
    refused(gzip.compress(content), "Unpacked, the file is larger", max_mb=0.01)
    refused(workbook(data=ROWS * 99), "Unpacked, the workbook is larger", max_mb=0.02)
    assert read(gzip.compress(content), max_mb=0.03).to_dict("list") == COLUMNS


def test_reading_stops_at_the_limit():
    upload = io.BytesIO(b"1" * 9_000_000)
    with pytest.raises(ValueError, match="limit of 1 MB"):
        read_series(upload, max_mb=1)
    assert upload.tell() < 2_000_000
    # Had this been unpacked to its end, the complaint would be that it is cut short.
    refused(gzip.compress(upload.getvalue())[:-9], "limit of 1 MB", max_mb=1)


def test_a_far_off_cell_does_not_fill_the_memory():
    book = openpyxl.Workbook()
    book.active["XFD50000"] = 1
    refused(saved(book.save), "spans more cells than fit")


def test_object_arrays_are_not_unpickled(tmp_path):
    class MakesFolder:
        def __reduce__(self):
            return (tmp_path / "unpickled").mkdir, ()

    refused(saved(np.save, np.array([MakesFolder()] * 2)), "never unpickled")
    assert not (tmp_path / "unpickled").exists()


@pytest.mark.parametrize("dtype", ["int16", ">f4", "float64"])
def test_arrays(dtype):
    values = np.random.default_rng(0).integers(-99, 99, (12, 2))
    expected = pd.DataFrame(values, columns=["x1", "x2"], dtype=float)
    pd.testing.assert_frame_equal(read(saved(np.save, values.astype(dtype))), expected)
    assert read(saved(np.save, values[:, 0].astype(dtype))).shape == (12, 1)


def test_an_array_with_times():
    content = saved(np.save, np.column_stack([np.arange(9, 0, -1) / 4, np.arange(9) ** 2]))
    refused(content, "column 1 move in even steps", "time=True")
    frame = read(content, time=True)
    assert (frame.loc[0.25, "x1"], frame.index[0], frame.attrs["fs"]) == (64, 0.25, 4)


def test_choice_of_sheet():
    notes = [["Collected in"], [2024]]
    assert read(workbook(notes=notes, hidden=ROWS, data=ROWS)).to_dict("list") == COLUMNS
    two = workbook(old=[["a"], [7], [9]], new=ROWS)
    refused(two, "several sheets: ['old', 'new']", "sheet='old'")
    refused(two, "no sheet 'newer'", "['old', 'new']", sheet="newer")
    assert read(two, sheet="new").to_dict("list") == COLUMNS


def test_a_sheet_with_a_title_a_margin_dates_and_numbers_typed_as_text():
    rows = [
        ["Report"],
        [],
        [None, "date", "clock", "stored", "typed"],
        [None, dt.date(2024, 1, 31), dt.time(23), 1.234, "0,5"],
        [None, dt.date(2024, 2, 1), dt.time(0), 5.678, "1,234"],
    ]
    frame = read(workbook(data=rows))
    assert frame.to_dict("list") == {"stored": [1.234, 5.678], "typed": [0.5, 1.234]}
    assert frame.index[1] == pd.Timestamp("2024-02-01")
    assert rate(frame) == {"fs": 1, "time_unit": "hour", "period": 24}
    rows[4][3] = "=1+1"  # A formula that no spreadsheet has calculated has no value.
    refused(workbook(data=rows), "Row 5, column D ('stored') is empty", "formula has no saved")


def edited(content, old, new):
    """A workbook with some of its XML replaced."""
    original, buffer = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    assert any(old in original.read(name) for name in original.namelist())
    with zipfile.ZipFile(buffer, "w") as copy:
        for name in original.namelist():
            copy.writestr(name, original.read(name).replace(old, new))
    return buffer.getvalue()


def formatted(rows, column, number_format):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell in book.active[column][1:]:
        cell.number_format = number_format
    return saved(book.save)


def test_a_sheet_that_understates_its_extent_is_read_whole():
    assert read(edited(workbook(data=ROWS), b"A1:B3", b"A1:A1")).to_dict("list") == COLUMNS


@pytest.mark.parametrize("number", [27, 31, 36, 50, 58])
def test_dates_in_a_built_in_east_asian_format(number):
    content = formatted([["値", "日付"], [1.5, 45292], [0.5, 45293]], "B", "mm-dd-yy")
    frame = read(edited(content, b'numFmtId="14"', b'numFmtId="%d"' % number))
    assert frame["値"].to_dict() == {
        pd.Timestamp("2024-01-01"): 1.5,
        pd.Timestamp("2024-01-02"): 0.5,
    }


def test_hours_that_end_at_24():
    rows = [[dt.date(2024, 1, 1 + k // 24), (k % 24 + 1) / 24, k % 7] for k in range(48)]
    frame = read(formatted([["date", "hour", "a"], *rows], "B", "h:mm"))
    assert frame.index.tolist() == pd.date_range("2024-01-01 1:00", periods=48, freq="h").tolist()
    frame = read(formatted([["hour", "a"], *(row[1:] for row in rows)], "A", "h:mm"))
    assert frame.index.tolist() == [3600 * k for k in range(1, 49)]


def test_a_strict_workbook_is_named_as_such():
    usual = b"schemas.openxmlformats.org/spreadsheetml/2006/main"
    strict = edited(workbook(data=ROWS), usual, b"purl.oclc.org/ooxml/spreadsheetml/main")
    refused(strict, "Strict Open XML", "Save it again")


def test_numbers_on_a_hidden_sheet():
    content = workbook(cover=[["See the chart"]], hidden=ROWS)
    refused(content, "on a hidden sheet")
    assert read(content, **answers(content)[0]).to_dict("list") == COLUMNS


def test_formulas_with_no_saved_value():
    rows = [["a", "b"], [1.5, "=A2*2"], [0.5, "=A3*2"]]
    refused(workbook(data=rows), "Row 2, column B ('b')", "no saved value", "columns=")
    assert read(workbook(data=rows), columns=["a"]).shape == (2, 1)
    refused(workbook(data=[["a"], ["=1+1"], ["=2+2"]]), "no saved value")
    dated = [["year", "a"], [2001, 1.5], [2002, 0.5], ["Total", "=SUM(B2:B3)"]]
    assert read(workbook(data=dated))["a"].tolist() == [1.5, 0.5]


def test_a_name_that_opens_with_a_tilde(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "~data.csv").write_bytes(TEXT.encode())
    assert read_series("~data.csv").to_dict("list") == COLUMNS
