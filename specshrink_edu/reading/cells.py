"""Split delimited text into rows of cells."""

import csv
import re
from collections.abc import Iterable, Iterator
from statistics import median_high

from .dates import is_date
from .numbers import is_value
from .parts import Row, ask, scattered

# In order of preference. A line feed never occurs within a line, so it stands for one column.
_SEPARATORS = "\t;|, \n"
COMMENT = re.compile(r"\s*(#(?![A-Z/0]+!|N/A|NV\b)|%|//)(?!\d)")


def _split(lines: Iterable[str], separator: str) -> Iterator[Row]:
    if separator == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    delimiter = "\x1f" if separator == "\n" else separator
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            yield Row(number, list(map(str.strip, cells)))
            number = reader.line_num + 1
    except csv.Error:
        raise ValueError(
            f"Row {number} has a cell far too long to be a number or a name. Look there for a "
            "quotation mark that is never closed."
        ) from None


def _digits_explained(line: str, separator: str) -> int:
    """How many digits of a line end up in numbers and dates when it is cut this way."""
    cells = next(_split([line], separator)).cells
    if len(cells) == 1 and separator != "\n":
        return 0
    if separator == " " and any(re.search(r"[,;|]-?\d", c) and not is_value(c) for c in cells):
        return 0  # The space is that between a date and its time.
    return sum(sum(map(str.isdigit, cell)) for cell in cells if is_value(cell))


def _find_separator(lines: list[str], options: str) -> str:
    """The separator that explains most digits, with a limit on the say of any one line."""
    votes = dict.fromkeys(options, 0)
    for line in lines:
        scores = {option: _digits_explained(line[:1000], option) for option in options}
        best = max(scores, key=scores.__getitem__)
        votes[best] += min(scores[best], 30)
    return max(votes, key=votes.__getitem__)


def _is_dated_value(line: str) -> bool:
    date, _, value = line.partition(",")
    return is_date(date) and is_value(value.strip())


def _check_lone_comma(lines: list[str]) -> None:
    """Stop if ``1,5`` could as well be one number as two."""
    rows = [line.strip() for line in lines if "," in line]
    if all(re.fullmatch(r"[-+]?\d+,\d+", row) for row in rows):
        raise ask(
            f"Rows such as {rows[0]!r} could be one number with a decimal comma, or two columns.",
            ("One number", {"decimal": ","}, "for one"),
            ("Two columns", {"decimal": "."}, "for two"),
        )


def _unalign(lines: list[str], sample: list[str]) -> list[str]:
    """Leave spaces between the cells of aligned text, and only there."""
    # A minus sign may take the last space, and the sign that opens a comment is no cell.
    touching = re.compile(r"(?<=\d)(?=-\d*\.\d+(?![\d.]))")
    text = re.sub(r"(?m)^([#%]) +(?=[^\W\d])", r"\1", "\n".join(lines))
    width = median_high(len(touching.sub(" ", line).split()) for line in sample)
    lines = touching.sub(" ", text).split("\n")
    for k, line in enumerate(lines):
        if len(line.split()) > width and '"' not in line and not COMMENT.match(line):
            names = re.split(r"\s{2,}", line.strip())
            if 0 <= width - len(names) <= 1 < len(names) and not any(map(is_value, names)):
                lines[k] = '"' + '" "'.join(names) + '"'
    return lines


def text_rows(text: str, decimal: str | None) -> tuple[list[Row], str]:
    """Return the rows of a text file, and the separator that it uses."""
    lines = text.split("\n")
    for k, line in enumerate(lines):
        if line.count('"') % 2 and COMMENT.match(line):
            lines[k] = line.replace('"', "")
    if declared := re.fullmatch(r'"?sep=([^"\w])"?[,;\t]*', lines[0], re.IGNORECASE):
        return list(_split(["", *lines[1:]], declared[1])), declared[1]
    filled = [line for line in lines if line.strip() and not COMMENT.match(line)]
    sample = scattered(filled, 60)
    options = _SEPARATORS
    lone = all(line.count(",") < 2 and '"' not in line for line in sample[1:])
    if decimal == "," and lone and not all(map(_is_dated_value, sample[1:])):
        options = options.replace(",", "")
    separator = _find_separator(sample, options)
    if separator == "," and decimal is None:
        _check_lone_comma(lines)
    if separator == " ":
        lines = _unalign(lines, sample)
    return list(_split(lines, separator)), separator
