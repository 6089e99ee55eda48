"""Class lists, as registrars and learning platforms export them."""

import pytest

from specshrink_edu.coursework.class_list import read_class_list

ZOE = {"id": "00417", "last_name": "Müller, Jr.", "first_name": "Zoë"}


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", id_column=None):
        (tmp_path / "class.csv").write_bytes(text.encode(encoding))
        return read_class_list(tmp_path / "class.csv", id_column)[0]

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        'id,last_name,first_name\n00417,"Müller, Jr.",Zoë\n',
        "Nachname;Vorname;Matrikelnummer;Fach\r\nMüller, Jr.;Zoë;00417;Statistik, MSc\r\n;;;\r\n",
        "N° étudiant\tNom\tPrénom\r 00417 \tMüller, Jr.\tZoë",
        'sep=;\n"Course ID";"Surname";"Forename";"Student No."\n"ST4";"Müller, Jr.";"Zoë";"00417"',
        'ST4, autumn\n\nLogin,Last Name,First Name,Student ID\nzm,"Müller, Jr.",Zoë,="00417"',
        '"ST4" (autumn)\nStudent_ID;Family name;Given name;Note\n00417;Müller, Jr.;Zoë;"a" b',
    ],
)
def test_layouts(read, text, encoding):
    assert read(text, encoding) == [ZOE]


def test_ids_and_names_stay_text(read):
    students = read("Student ID,Name\n007,NA\n7,None\n1e3,=1+1\nNaN,<b>\né.ß@x,Łukasz")
    assert [(each["id"], each["last_name"]) for each in students] == [
        ("007", "NA"),
        ("7", "None"),
        ("1e3", "=1+1"),
        ("NaN", "<b>"),
        ("é.ß@x", "Łukasz"),
    ]


def test_the_column_of_ids_can_be_named(read):
    text = "ID;Hub account (new)\n1;ada"
    assert read(text, id_column="Hub account (new)") == [{"id": "ada"}]
    with pytest.raises(ValueError, match=r"no column headed 'Hub'.*'ID;Hub account"):
        read(text, id_column="Hub")


@pytest.mark.parametrize(
    "bad",
    [
        "",
        ".",
        "..",
        "../x",
        "a/b",
        "a\\b",
        "a:b",
        "a*",
        "[a]",
        "a+b",
        "a.",
        "NUL",
        "a\tb",
        "a" * 300,
    ],
)
def test_an_id_that_cannot_name_a_folder_is_refused_by_row(read, bad):
    with pytest.raises(ValueError, match=r"\nRow 4: the id [^\n]*$"):
        read(f"id,name\nok,A\n\n{bad},B\n")


def test_every_faulty_row_is_named_at_once(read):
    with pytest.raises(ValueError) as refusal:
        read("name,id\nA,ab1\nB,AB1\nC,é\nD,e\u0301\nE, Jr.,9\n")
    assert str(refusal.value).splitlines()[1:] == [
        "Row 3: the id 'AB1' repeats that of row 2.",
        "Row 5: the id 'é' repeats that of row 4.",
        "Row 6 has more cells than headings. Put quotes round its name.",
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no column headed"),
        ("00417\n00418", "--id-column"),
        ("id,name\n", "lists no students"),
        ("id,name\n1,Ann\nTotal,1\n", "Row 3: 'Total' is a footer"),
        ("id,name\n1,Ann\n2,Bo\n2 students,\n", "Row 4: '2 students' is a footer"),
        ('id,name\n1,"Ann\n2,Bo\n', "Row 2 has a line break"),
        ("PK\x03\x04", "Save the list as CSV"),
    ],
)
def test_other_files_are_refused_with_their_cause(read, text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text)
