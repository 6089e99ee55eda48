"""The saved folder, in formats that need nothing of ours to open, and the code that repeats it."""

from __future__ import annotations

import csv
import io
import itertools
import os
import re
import shutil
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import __version__
from ..analysis.comparison import ESTIMATORS, named
from .pages import page
from .results import Results
from .settings import in_form
from .sources import SHIPPED, Source, write_keywords

FORMAT = 2  # of the folder; the first line of reproduce.py gives it
LARGEST_DOWNLOAD = 20e6  # bytes; the page holds the whole download


def copy_name(source: Source) -> str | None:
    """The name of the saved copy of the data. Of the user's name, only a known ending is kept."""
    ending = re.search(r"(\.(csv|tsv|txt|dat|xlsx|npy))?(\.gz)?\Z", source.name.lower())
    return None if source.shipped or ending is None else "data" + ending[0]


def save(results: Results, folder: str | Path, matrices: bool = False) -> Path:
    """Save to ``folder`` or, if that name is taken, to ``folder-2`` and so on; return which."""
    estimate, copy = results.fitted()[1], copy_name(results.source)
    heading = f"# specshrink_edu {__version__}, folder format {FORMAT}\n"
    files = {
        "losses.csv": _csv(_losses(results)),
        "spectrum.csv": _csv(_spectrum(results)),
        "picture.png": page(results, 4).png,
        "reproduce.py": (heading + write_script(results, copy)).encode(),
    }
    try:
        paragraphs = results.finding()
        files |= {"links.csv": _csv(link_table(results)), "network.png": page(results, 5).png}
    except ValueError as error:
        paragraphs = [f"No link could be tested. {in_form(str(error))}"]
    notes = [f"From the reader: {note}" for note in results.data.attrs.get("notes", [])]
    files["finding.txt"] = "".join(f"{each}\n\n" for each in [*paragraphs, *notes]).encode()
    if copy:
        files[copy] = results.source.content or b""
    results.say("Saving…")
    array = estimate.matrix if matrices else None  # may be refused, so before anything is written
    made = _new_folder(Path(os.path.expanduser(folder)))
    try:
        for name, content in files.items():
            (made / name).write_bytes(content)
        if array is not None:
            np.save(made / "matrices.npy", array, allow_pickle=False)
    except BaseException:
        shutil.rmtree(made)  # half a result would pass for a whole one
        raise
    return made


def zipped(folder: Path) -> bytes | None:
    """Return a saved folder as one file, unless it is too large for the page."""
    files = sorted(path for path in folder.iterdir() if path.is_file())
    if sum(path.stat().st_size for path in files) > LARGEST_DOWNLOAD:
        return None
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as writer:
        for path in files:
            writer.write(path, f"{folder.name}/{path.name}")
    return archive.getvalue()


def _new_folder(wanted: Path) -> Path:
    if wanted.name in ("", ".."):
        raise ValueError("The results need a new folder. Give it a name, such as results.")
    wanted.parent.mkdir(parents=True, exist_ok=True)
    folder, numbers = wanted, itertools.count(2)
    while True:
        try:
            folder.mkdir()
        except FileExistsError:
            folder = wanted.with_name(f"{wanted.name}-{next(numbers)}")
        else:
            return folder


def link_table(results: Results) -> pd.DataFrame:
    """Return the links that were found: the partial ones, then the ordinary ones."""
    ordinary, direct, _ = results.tested()
    kinds = {"partial": direct, "ordinary": ordinary}
    tables = {kind: net.to_frame().astype({"leader": object}) for kind, net in kinds.items() if net}
    return pd.concat(tables, names=["coherence"]).reset_index(0).reset_index(drop=True)


def _losses(results: Results) -> pd.DataFrame:
    try:
        table = results.comparison().to_frame().reset_index()
    except ValueError as error:
        table = pd.DataFrame({"estimator": list(ESTIMATORS), "note": str(error)})
    table["chosen"] = (table["estimator"] == results.fitted()[0]).astype(int)
    columns = ["estimator", "loss", "chosen", "note", "behind", "standard_error"]
    return table.reindex(columns=columns)


def _spectrum(results: Results) -> pd.DataFrame:
    estimate = results.fitted()[1]
    table = pd.DataFrame(estimate.power(), columns=[f"power of {n}" for n in estimate.names])
    table.insert(0, "frequency", estimate.frequencies)
    none = 0.0 if estimate.weights is None else np.nan
    table.insert(1, "intensity", none if estimate.intensity is None else estimate.intensity)
    return table


def _csv(table: pd.DataFrame) -> bytes:
    """An apostrophe keeps a name such as =1+1 from being a spreadsheet formula."""

    def as_text(cell: Any) -> Any:
        return f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[=+\-@']", cell) else cell

    safe = table.apply(lambda column: column if column.dtype.kind in "if" else column.map(as_text))
    return safe.to_csv(index=False, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n").encode()


def write_script(results: Results, copy: str | None = None, saved: Path | None = None) -> str:
    """Return code that repeats every result. Text from the user reaches it only through ``repr``.

    ``copy`` names a copy of the data beside the script. Without one, a file is read where it is,
    and an upload from where it was ``saved``.
    """
    settings, units, name = results.settings, results.units(), results.fitted()[0]
    lines = ["from pathlib import Path"] * bool(copy) + ["import specshrink_edu as ss", ""]
    lines.append("x = " + _reading(results.source, copy, saved))
    if settings.rows:
        lines.append(f"x = x.iloc[{settings.rows[0]}:{settings.rows[1]}]")
    if settings.leave_out:
        lines.append(f"x = x.drop(columns={list(settings.leave_out)!r})")
    lines += [_call("prepared = ss.prepare", "x", results.steps()), ""]
    try:
        results.comparison()
        lines.append(_call("comparison = ss.compare", "prepared", results.comparing()))
        lines += ["losses = comparison.losses", "print(comparison)"]
    except ValueError:
        lines.append("losses = {}  # these settings allow no comparison")
    function, span = named(name, settings.market), results.span_for(name)
    keywords = ({"span": span} if span else {}) | function.keywords | units
    lines.append(_call(f"estimate = ss.{function.func.__name__}", "prepared", keywords))
    with suppress(ValueError):  # no link can be tested
        direct = results.tested()[1]
        lines += ["", _call("ordinary = ss.links", "prepared", {"partial": False} | units)]
        lines.append(_call("partial = ss.links", "prepared", units) if direct else "partial = None")
        lines.append(f"words = ss.analysis.finding(ordinary, partial, {results.pair!r}, prepared)")
        lines.append('print(*words, sep="\\n")')
    return "\n".join(lines) + "\n"


def _call(function: str, first: str, keywords: Any) -> str:
    return f"{function}({', '.join(filter(None, [first, write_keywords(keywords)]))})"


def _reading(source: Source, copy: str | None, saved: Path | None) -> str:
    if source.shipped:
        _, loader, keywords = SHIPPED[source.name]
        return _call(f"ss.datasets.{loader}", "", keywords)
    if copy:
        file, remark = f"Path(__file__).with_name({copy!r})", f"  # a copy of {source.name!r}"
    elif source.path or saved:
        file, remark = repr(source.path or str(saved)), ""
    else:
        file, remark = repr(source.name), "  # save first, or put the uploaded file in this folder"
    return _call("ss.read_series", file, source.keywords) + remark
