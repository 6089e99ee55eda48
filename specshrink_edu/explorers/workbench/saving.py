"""Write the results to a new folder, in formats that need nothing of ours to open."""

from __future__ import annotations

import csv
import io
import itertools
import re
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd

from ... import __version__
from .analysis import Analysis
from .contenders import CONTENDERS
from .pages import estimate_page
from .script import write_script
from .sources import Source

LARGEST_DOWNLOAD = 20e6  # bytes; the page holds the whole download


def copy_name(source: Source) -> str | None:
    """The name of the saved copy of the data. Of the user's name, only a known ending is kept."""
    ending = re.search(r"(\.(csv|tsv|txt|dat|xlsx|npy))?(\.gz)?\Z", source.name.lower())
    return None if source.shipped or ending is None else "data" + ending[0]


def save(analysis: Analysis, folder: str | Path, matrices: bool = False) -> Path:
    """Save to ``folder`` or, if that name is taken, to ``folder-2`` and so on; return which."""
    estimate, copy = analysis.fitted()[0], copy_name(analysis.source)
    files = {
        "losses.csv": _csv(_losses(analysis)),
        "spectrum.csv": _csv(_spectrum(analysis)),
        "picture.png": estimate_page(analysis).png,
        "reproduce.py": f"# specshrink_edu {__version__}\n{write_script(analysis, copy)}".encode(),
    }
    if copy:
        files[copy] = analysis.source.content or b""
    analysis.say("Saving…")
    array = estimate.matrix if matrices else None  # may be refused, so before anything is written
    made = _new_folder(Path(folder).expanduser())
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


def _losses(analysis: Analysis) -> pd.DataFrame:
    try:
        table = analysis.losses().reset_index()
    except ValueError as error:
        table = pd.DataFrame({"estimator": list(CONTENDERS), "loss": np.nan, "note": str(error)})
    table.insert(2, "chosen", (table["estimator"] == analysis.chosen()).astype(int))
    return table


def _spectrum(analysis: Analysis) -> pd.DataFrame:
    estimate = analysis.fitted()[0]
    # The prefix keeps a name such as =1+1 from being a spreadsheet formula, and loses nothing.
    table = pd.DataFrame(estimate.power(), columns=[f"power of {n}" for n in estimate.names])
    table.insert(0, "frequency", estimate.frequencies)
    table.insert(1, "intensity", 0.0 if estimate.intensity is None else estimate.intensity)
    return table


def _csv(table: pd.DataFrame) -> bytes:
    return table.to_csv(index=False, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n").encode()
