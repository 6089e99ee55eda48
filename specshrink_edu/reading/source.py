"""From a path or an upload to bytes of bounded size, and from bytes to text."""

import codecs
import gzip
import io
import os
import re
import zlib
from pathlib import Path
from typing import IO

from .parts import Request, ask, quote

Source = str | os.PathLike[str] | IO[bytes]

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp1251": "Cyrillic",
    "cp932": "Japanese",
    "gbk": "Chinese",
}
# Western European words have no signs inside them, and never three accented letters together.
_NOT_WESTERN = re.compile(r"[À-ÿ]{3}|[Ÿƒˆ‹\udc80-\udcff]|[^\W\d][£¥³¹¼¾¿¯•][^\W\d]|[£¥¯¼][À-ÿ]")
_OTHER_FORMATS = {
    rb"\xd0\xcf\x11\xe0": "an old .xls workbook, or a workbook with a password",
    rb"\x80[\x04\x05]\x95": "a Python pickle, which can run code when opened",
    rb"\x1f\x8b": "gzipped twice",
    rb"\xfd7zXZ": "compressed with xz",
    rb"BZh\d1AY": "compressed with bzip2",
    rb"%PDF-": "a PDF document",
    rb"PAR1[\x00-\x08\x15]": "a Parquet table",
    rb"MATLAB \d\.\d MAT": "a MATLAB file",
}
SAVE_AS = "Save the table as CSV, xlsx or npy."


def check_size(n_bytes: int, max_mb: float, what: str) -> None:
    """Refuse anything above the limit."""
    if n_bytes > max_mb * 1e6:
        raise ValueError(
            f"{what} is larger than the limit of {max_mb:g} MB, and reading takes many times its "
            "size in memory. Keep fewer rows or columns, or raise max_mb."
        )


def _take(stream: IO[bytes] | gzip.GzipFile, max_mb: float, what: str) -> bytes:
    """Read to the end, stopping as soon as the limit is passed."""
    content = bytearray()
    while chunk := stream.read(1 << 20):
        if isinstance(chunk, str):
            raise TypeError(
                "The file is open in text mode, which hides its encoding. "
                'Pass its path, or open it with mode "rb".'
            )
        content += chunk
        check_size(len(content), max_mb, what)
    return bytes(content)


def _read_path(name: str, max_mb: float) -> bytes:
    if re.match(r"[A-Za-z][A-Za-z0-9+.-]+://", name):
        raise ValueError(
            f"{name!r} is a URL, and only local files are read. Download it and pass its path."
        )
    path = Path(os.path.expanduser(name))
    if not os.path.isfile(path):
        problem = "is a folder, not a file" if os.path.isdir(path) else "was not found"
        raise ValueError(
            f"{name!r} {problem}. Give the path of a data file; relative paths start from "
            f"{str(Path.cwd())!r}."
        )
    with path.open("rb") as stream:
        return _take(stream, max_mb, "The file")


def read_bytes(source: Source, max_mb: float) -> bytes:
    """Return the content of a path or a binary file, unpacked if it is gzipped."""
    if isinstance(source, str | os.PathLike):
        content = _read_path(os.fspath(source), max_mb)
    elif hasattr(source, "read"):
        # An upload is often read a second time, with the keyword that a message asked for.
        if hasattr(source, "seekable") and source.seekable():
            source.seek(0)
        content = _take(source, max_mb, "The file")
    else:
        raise TypeError(
            f"source must be a path or a binary file, but it is a {type(source).__name__}. "
            "Wrap bytes in io.BytesIO; arrays and DataFrames can go straight to the estimators."
        )
    if not content.startswith(b"\x1f\x8b"):
        return content
    try:
        return _take(gzip.GzipFile(fileobj=io.BytesIO(content)), max_mb, "Unpacked, the file")
    except (OSError, EOFError, zlib.error) as error:
        raise ValueError(
            f"The gzip file is damaged or cut short ({error}). Download or compress it again."
        ) from None


def _marked_encoding(content: bytes) -> str | None:
    """The encoding shown by a byte-order mark, or by the zero bytes of UTF-16 digits."""
    for mark, name in _MARKS.items():
        if content.startswith(mark):
            return name
    head = content[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def decode(content: bytes, encoding: str | None) -> tuple[str, bool]:
    """Return the text with line feeds for line ends, and whether its code page is a guess."""
    for start, kind in _OTHER_FORMATS.items():
        if re.match(start, content):
            raise ValueError(f"The file is {kind}, and is not read. {SAVE_AS}")
    encoding, guessed = encoding or _marked_encoding(content), False
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise ValueError(
            f'encoding={encoding!r} is not a text encoding. Try "utf-8" or "cp1252".'
        ) from None
    except UnicodeDecodeError as error:
        if encoding:
            row = content[: error.start].decode(error.encoding, "replace").count("\n") + 1
            raise ValueError(
                f"Row {row} is not valid {encoding}. Pass the file's real encoding as encoding=, "
                'or save it again as "CSV UTF-8".'
            ) from None
        text, guessed = content.decode("cp1252", "surrogateescape"), True
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if re.search("[\x00-\x08]", text):
        raise ValueError(f"The file holds binary data of a kind that is not read. {SAVE_AS}")
    return re.sub("\r\r?\n|\r", "\n", text), guessed


def check_code_page(names: list[str], text: str, request: Request) -> None:
    """Note that Windows-1252 was guessed, or ask if it makes nonsense of a name."""
    odd = [name for name in names if _NOT_WESTERN.search(name)]
    word = max(odd or names, key=lambda name: (bool(re.search("[ýþðÝÞÐ]", name)), max(name)))
    raw = word.encode("cp1252", "surrogateescape")
    readings: dict[str, str] = {}
    for page in _CODE_PAGES:
        if "\ufffd" not in (reading := raw.decode(page, "replace")):
            readings.setdefault(reading, page)
    if odd:
        line = text[: text.find(max(word.split(), key=max))].count("\n") + 1
        raise ask(
            f"Row {line} is not UTF-8, and the file does not say which code page it uses. Save it "
            'again as "CSV UTF-8", or name the page.',
            *[
                (_CODE_PAGES[page], {"encoding": page}, f"if it says {quote(reading)}")
                for reading, page in readings.items()
            ],
        )
    others = [
        f'encoding="{p}" for {quote(r)}' for r, p in readings.items() if p in ("cp1250", "cp1254")
    ]
    request.notes.append(
        "The file is not UTF-8, so its encoding was guessed: Windows-1252 (cp1252)."
        + (f" If {quote(word)} is wrong, pass {' or '.join(others)}." if others else "")
    )
