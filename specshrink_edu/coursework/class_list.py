"""Reading a class list, as a registrar or a learning platform exports it."""

import csv
import io
import re
import unicodedata
from pathlib import Path

Student = dict[str, str]  # the fields of nbgrader's gradebook; only "id" is sure to be there

# Patterns for headings, best first, after `_plain` has been applied.
_HEADINGS = {
    "id": [
        r"(student|candidate|matric\w*|registration) ?(id|number|no|nr|code)|id",
        r"matri[ck]\w*( nr)?|(numero|no|n|code)( d)? etudiant|studentnummer|id ?number",
        r"(sis )?(user|login) ?(id|name)?|net ?id|identifi(ant|er)",
    ],
    "last_name": [
        r"(last|family) ?name|surname|nachname|nom( de famille)?|apellidos?|cognome|achternaam",
        r"((student|full) ?)?name|student",
    ],
    "first_name": [r"(first|given|fore) ?names?|vorname|prenom|nombre|nome|voornaam"],
    "email": [r"(student )?e ?mail( address)?|courriel"],
}
_RESERVED = r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?"  # names that Windows gives to devices


def canonical(student_id: str) -> str:
    """Return the form in which ids are compared. Many file systems ignore case and so do we."""
    return unicodedata.normalize("NFC", student_id.strip().casefold())


def read_class_list(path: Path, id_column: str | None = None) -> tuple[list[Student], str]:
    """Return the students and the heading of their ids. All faulty rows are refused at once."""
    try:
        rows, top, columns = _find_table(path, id_column)
    except (csv.Error, UnicodeError) as error:
        raise ValueError(f"{path.name} cannot be read as CSV: {error}.") from None
    headings = rows[top]
    students, faults = [], []
    first_row: dict[str, int] = {}
    for number, row in enumerate(rows[top + 1 :], start=top + 2):
        if not any(row):
            continue
        student = {field: row[i] for field, i in columns.items() if i < len(row) and row[i]}
        own = student.get("id", "")
        if any(row[len(headings) :]):
            faults.append(f"Row {number} has more cells than headings. Put quotes round its name.")
        elif any(len(cell.splitlines()) > 1 for cell in student.values()):
            faults.append(f"Row {number} has a line break in a cell. Is a quotation mark missing?")
        elif fault := _id_fault(own):
            faults.append(f"Row {number}: {fault}.")
        elif (first := first_row.setdefault(canonical(own), number)) != number:
            faults.append(f"Row {number}: the id {own!r} repeats that of row {first}.")
        students.append(student)
    if faults or not students:
        raise ValueError(
            f"{path.name} was refused, and nothing was written. Ids were read from the column "
            f"{headings[columns['id']]!r}; --id-column chooses another.\n"
            + "\n".join(faults or ["It lists no students."])
        )
    return students, headings[columns["id"]]


def _id_fault(own: str) -> str | None:
    if not own:
        return "the id is empty"
    if re.fullmatch(r"(?i)(grand )?total\b.*|\d+ (students|records|rows)", own):
        return f"{own!r} is a footer and no id, so delete that row"
    # Besides what file systems refuse, nbgrader reads [ ] as a pattern and + as a separator.
    if bad := [c for c in own if c in '/\\:*?"<>|[]+' or not c.isprintable()]:
        return f"the id {own!r} cannot be a folder's name, because it holds {bad[0]!r}"
    if "." in (own[0], own[-1]) or re.fullmatch(_RESERVED, own) or len(own.encode()) > 100:
        return f"the id {own!r} cannot be a folder's name"
    return None


def _find_table(path: Path, id_column: str | None) -> tuple[list[list[str]], int, dict[str, int]]:
    """Return the rows, which of them holds the headings, and the column of each field."""
    text = _decode(path)
    patterns = _HEADINGS | ({"id": [re.escape(_plain(id_column))]} if id_column else {})
    tables = []
    for separator in ",;\t":
        cells = csv.reader(io.StringIO(text, newline=""), delimiter=separator)
        rows = [[_cell(cell) for cell in row] for row in cells]
        for top, row in enumerate(rows):
            if "id" in (columns := _columns(row, patterns)):
                tables.append((rows, top, columns))
                break
    if not tables:
        wanted = repr(id_column) if id_column else 'like "Student ID"'
        raise ValueError(
            f"{path.name} has no column headed {wanted}. It begins {text[:120]!r}. "
            'Name the heading of the ids with --id-column "HEADING".'
        )
    return max(tables, key=lambda table: len(table[0][table[1]]))


def _columns(row: list[str], patterns: dict[str, list[str]]) -> dict[str, int]:
    headings = [_plain(cell) for cell in row]
    columns: dict[str, int] = {}
    for field, choices in patterns.items():
        for pattern in choices:
            for i, heading in enumerate(headings):
                if re.fullmatch(pattern, heading) and i not in columns.values():
                    columns.setdefault(field, i)
    return columns


def _decode(path: Path) -> str:
    content = path.read_bytes()
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError(f"{path.name} is a workbook. Save the list as CSV, and pass that.")
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        return content.decode("utf-16")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def _cell(cell: str) -> str:
    """Trim a cell, and unwrap ="007", which is how exports keep zeros from a spreadsheet."""
    return unicodedata.normalize("NFC", re.sub(r'^="(.*)"$', r"\1", cell.strip()))


def _plain(heading: str) -> str:
    """Return a heading's words in lower case, with no accents or punctuation."""
    letters = unicodedata.normalize("NFKD", heading.casefold())
    return " ".join(
        re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))
    )
