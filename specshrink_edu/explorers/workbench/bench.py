"""The workbench: an analysis, the form that shows it, and the way to both from code."""

from __future__ import annotations

import io
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from PIL import Image

from ...estimation.estimate import SpectralEstimate
from ..canvas import still
from . import pages, saving
from .analysis import Analysis
from .form import NUMBERS, OWN_FILE, STEPS, Form
from .script import write_script
from .settings import parse_number, parse_rows
from .sources import SHIPPED, Source, answers, at_path, parse_keywords

_PAGES = {1: pages.data_page, 2: pages.prepared_page, 3: pages.comparison_page}
_REFUSALS = (ValueError, TypeError, OSError)  # how bad files and bad settings are reported


def _still(page: pages.Page) -> bytes:
    return still(np.asarray(Image.open(io.BytesIO(page.png))), page.sentence)


class Workbench:
    """A form that takes data from a file to a saved spectral estimate.

    ``Workbench().show()`` displays it. ``source`` and ``keywords`` are as for :meth:`load`.

    Examples
    --------
    >>> bench = Workbench("us_macro")
    >>> bench.set(difference=True, standardise=True, span=19, estimator="DDMSE")
    >>> bench.prepared.shape, bench.estimate.span
    ((202, 12), 19)
    """

    def __init__(self, source: str | os.PathLike[str] = "us_macro", **keywords: Any) -> None:
        self._form: Form | None = None
        # JupyterLab can run a widget's callback in one thread while a cell runs in another.
        self._lock = threading.RLock()
        self._step = 1
        self._analyses: dict[str, Analysis] = {}  # each data set keeps its settings
        self._file: Source | None = None  # the file that the keywords are for, read or not
        self._unread = ""  # why it could not be read
        self._copy: Path | None = None  # where an upload was last saved
        self.load(source, **keywords)

    @property
    def data(self) -> pd.DataFrame:
        """The table as it was read."""
        return self._analysis.data.copy()

    @property
    def prepared(self) -> pd.DataFrame:
        """The table after step 2, from which ``estimate`` is made."""
        with self._lock:
            return self._analysis.prepared().copy()

    @property
    def losses(self) -> pd.DataFrame:
        """Each estimator's held-out Whittle ``loss``, NaN if it has none, and a ``note``."""
        with self._lock:
            return self._analysis.losses()

    @property
    def estimate(self) -> SpectralEstimate:
        """The chosen estimator, fitted to all the prepared rows."""
        with self._lock:
            return self._analysis.fitted()[0]

    @property
    def code(self) -> str:
        """Python that computes ``losses`` and ``estimate`` without the workbench."""
        with self._lock:
            return self._script()

    def load(self, source: str | os.PathLike[str], **keywords: Any) -> None:
        """Read a file, with any keywords of ``read_series``, or a shipped data set.

        The data sets are "us_macro", "us_employment", "us_employment_levels" and "fmri_regions".
        If reading fails, the previous data stay.
        """
        if not isinstance(source, str | os.PathLike):
            raise TypeError(
                f"source is a {type(source).__name__}, and must be a path. The workbench keeps "
                'a copy of the file with its results, so save a table first: x.to_csv("x.csv").'
            )
        with self._working():
            if source in SHIPPED and not keywords:
                self._choose(str(source))
            else:
                self._read(replace(at_path(os.fspath(source)), keywords=keywords))

    def set(self, *, step: int | None = None, **settings: Any) -> None:
        """Fill in the form from code, and turn to a ``step`` from 1 to 5.

        - Step 2: ``rows`` (start, stop), ``leave_out`` (names), ``transform`` (None, "log" or
          "sqrt"), ``difference``, ``deseason``, ``period``, ``standardise`` and ``fs``.
        - Step 3: ``span``, ``held_out`` (1/2, 1/3 or 1/4), ``market`` ("mean" or "pc"), and the
          band's ``low`` and ``high``.
        - Step 4: ``estimator`` (a row of ``losses``), and the ``first`` and ``second`` series.

        None leaves a number, or the estimator, to the file or the workbench.
        """
        if step is not None and step not in STEPS.values():
            raise ValueError(f"step={step!r} must be a whole number from 1 to {len(STEPS)}.")
        with self._working():
            self._analysis.set(**settings)
            self._step = step or self._step

    def save(self, folder: str | os.PathLike[str] = "results", *, matrices: bool = False) -> Path:
        """Save the results in a new folder, numbered if the name is taken, and return its path."""
        with self._lock:
            return self._save(os.fspath(folder), matrices)

    def show(self) -> None:
        """Display the workbench in a notebook."""
        with self._lock:
            if self._form is not None:
                self._form.renew_upload()
            form = self._form = self._form or Form(self._act)
            page = self._refresh(form)
        form.publish("Workbench", _still(page), page.sentence, self._close)

    def _ipython_display_(self) -> None:
        self.show()

    def _close(self) -> None:
        if self._form is not None:
            self._form.close()
        self._form = None

    def _say(self, sentence: str) -> None:
        if self._form is not None and self._form.is_busy:
            self._form.say(sentence)

    def _choose(self, name: str) -> None:
        if name not in self._analyses:
            self._analyses[name] = Analysis(Source(name), self._say)
        self._analysis = self._analyses[name]
        self._file, self._unread = self._analysis.source if name == OWN_FILE else None, ""

    def _read(self, file: Source) -> None:
        self._file = file
        try:
            analysis = Analysis(file, self._say)
        except _REFUSALS as error:
            self._unread = str(error)
            raise
        # A second recording of the same series is usually wanted on the same terms.
        last, new = self._analyses.get(OWN_FILE), analysis.data
        if last and last.data.columns.equals(new.columns) and last.data.attrs == new.attrs:
            analysis.settings = replace(last.settings, rows=None)
        self._analyses[OWN_FILE], self._copy = analysis, None
        self._choose(OWN_FILE)

    def _script(self) -> str:
        self._analysis.fitted()  # code that cannot run is not offered
        return write_script(self._analysis, saved=self._copy)

    def _save(self, folder: str, matrices: bool) -> Path:
        made = saving.save(self._analysis, folder, matrices)
        if copy := saving.copy_name(self._analysis.source):
            self._copy = made / copy
        return made

    @contextmanager
    def _working(self) -> Iterator[None]:
        """Bring the form up to date after a call from code, whose refusal goes to the caller."""
        with self._lock:
            try:
                yield
            finally:
                self._act("step", self._step)

    def _act(self, name: str, value: Any) -> None:
        """Carry out what the user did in the form, and show the outcome there."""
        if (form := self._form) is None:
            return
        problem, saved = "", None
        with self._lock, form.busy():
            try:
                if name == "save":
                    folder, matrices = (form.controls[n].value for n in ("folder", "matrices"))
                    saved = self._save(folder.strip(), matrices)
                else:
                    self._apply(name, value)
            except _REFUSALS as error:
                problem = str(error)
            self._refresh(form, problem, saved)

    def _apply(self, name: str, value: Any) -> None:
        file = self._file
        if name == "step":
            self._step = value
        elif name == "source":
            self._choose(value)
        elif name == "upload":
            self._read(value)
        elif name == "path":
            if value.strip():
                self._read(at_path(value))
        elif name == "rows":
            self._analysis.set(rows=parse_rows(value, len(self._analysis.data)))
        elif name not in ("keywords", "answer", "again"):
            self._analysis.set(**{name: parse_number(value) if name in NUMBERS else value})
        elif file is not None:
            kept = {} if name == "keywords" else file.keywords
            self._read(replace(file, keywords={**kept, **parse_keywords(value or "")}))

    def _refresh(self, form: Form, problem: str = "", saved: Path | None = None) -> pages.Page:
        analysis, own, file = self._analysis, self._analyses.get(OWN_FILE), self._file
        form.follow(self._step, analysis, own.source.label if own else None, file)
        code, proposed = "", []
        try:
            page = _PAGES.get(self._step, pages.estimate_page)(analysis)
            if self._step == 5:
                code, page = self._script(), page._replace(notes=(self._saving_note(saved),))
        except ValueError as error:
            page, problem = pages.empty_page(analysis), problem or str(error)
        if self._step == 1 and file and self._unread:
            proposed = answers(self._unread, file.keywords)
            if problem in ("", self._unread):
                problem = f"{file.label} was not read. {self._unread}"
            page = page._replace(notes=(), sentence=f"Still in use: {page.sentence}")
        form.present(page, problem, proposed, code)
        if saved:
            form.offer_download(saved.name, saving.zipped(saved))
        return page

    def _saving_note(self, saved: Path | None) -> str:
        if saved:
            return f"Saved in {saved}: {', '.join(sorted(path.name for path in saved.iterdir()))}."
        estimate = self._analysis.fitted()[0]
        size = 16 * len(estimate.frequencies) * len(estimate.names) ** 2 / 1e6
        return (
            "Save writes the losses, the spectra, the picture, the code below and a copy of your "
            f"file, and never overwrites. The matrices would add {max(size, 0.1):,.1f} MB."
        )
