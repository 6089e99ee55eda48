"""The workbench: results, the form that shows them, and the way to both from code."""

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

from ..analysis import Comparison
from ..estimation.estimate import SpectralEstimate
from ..explorers.canvas import still
from ..reading import Question
from . import pages, saving
from .form import OWN_FILE, STEPS, Form
from .results import Results
from .settings import NUMBERS, in_form, parse_number, parse_rows
from .sources import SHIPPED, Source, at_path, parse_keywords

_REFUSALS = (ValueError, TypeError, OSError)  # how bad files and bad settings are reported


def _still(page: pages.Page) -> bytes:
    return still(np.asarray(Image.open(io.BytesIO(page.png))), page.sentence)


def _kind(data: pd.DataFrame) -> list[Any]:
    return [*data.columns, *map(data.attrs.get, ("fs", "time_unit"))]


class Workbench:
    """A form that takes data from a file to a saved estimate and a finding.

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
        self._every: dict[str, Results] = {}  # each data set keeps its settings
        self._file: Source | None = None  # the file that the keywords are for, read or not
        self._unread: Exception | None = None  # why it could not be read
        self._copy: Path | None = None  # where an upload was last saved
        self.load(source, **keywords)

    @property
    def data(self) -> pd.DataFrame:
        """The table as it was read."""
        return self._results.data.copy()

    @property
    def prepared(self) -> pd.DataFrame:
        """The table after step 2, from which ``estimate`` is made."""
        with self._lock:
            return self._results.prepared().copy()

    @property
    def comparison(self) -> Comparison:
        """The comparison of step 3."""
        with self._lock:
            return self._results.comparison()

    @property
    def losses(self) -> pd.DataFrame:
        """Each estimator's held-out Whittle ``loss``, NaN if it has none, and a ``note``."""
        return self.comparison.to_frame()[["loss", "note"]]

    @property
    def estimate(self) -> SpectralEstimate:
        """The chosen estimator, fitted to all the prepared rows."""
        with self._lock:
            return self._results.fitted()[1]

    @property
    def links(self) -> pd.DataFrame:
        """The links that were found, by partial and by ordinary ``coherence``."""
        with self._lock:
            return saving.link_table(self._results)

    @property
    def finding(self) -> str:
        """The words of step 5."""
        with self._lock:
            return "\n\n".join(self._results.finding())

    @property
    def code(self) -> str:
        """Python that computes all these results without the workbench."""
        with self._lock:
            return saving.write_script(self._results, saved=self._copy)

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

        - Step 2: ``rows`` (start, stop); ``transform`` (None, "log" or "sqrt"), ``difference``,
          ``deseason``, ``period``, ``harmonics`` and ``standardise``, as in ``prepare``; ``fs``;
          and ``leave_out``, ``no_transform`` and ``no_difference``, which take names.
        - Step 3: ``span``, ``held_out`` (1/2, 1/3 or 1/4), ``market`` ("mean" or "pc"), and the
          band's ``low`` and ``high``.
        - Step 4: ``estimator`` (a row of ``losses``), and the ``first`` and ``second`` series.
        - Step 5: the same band and series, and whether to draw the ``partial`` links or all.

        None leaves a number, or the estimator, to the file or the workbench.
        """
        if step is not None and step not in STEPS.values():
            raise ValueError(f"step={step!r} must be a whole number from 1 to {len(STEPS)}.")
        with self._working():
            self._results.set(**settings)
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
        if name not in self._every:
            self._every[name] = Results(Source(name), self._say)
        self._results = self._every[name]
        self._file, self._unread = self._results.source if name == OWN_FILE else None, None

    def _read(self, file: Source) -> None:
        self._file = file
        try:
            results = Results(file, self._say)
        except _REFUSALS as error:
            self._unread = error
            raise
        # A second recording of the same series is usually wanted on the same terms.
        last = self._every.get(OWN_FILE)
        if last and _kind(last.data) == _kind(results.data):
            results.settings = replace(last.settings, rows=None)
        self._every[OWN_FILE], self._copy = results, None
        self._choose(OWN_FILE)

    def _save(self, folder: str, matrices: bool) -> Path:
        made = saving.save(self._results, folder, matrices)
        if copy := saving.copy_name(self._results.source):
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
        problem: Exception | None = None
        saved = None
        with self._lock, form.busy():
            try:
                if name == "save":
                    folder, matrices = (form.controls[n].value for n in ("folder", "matrices"))
                    saved = self._save(folder.strip(), matrices)
                else:
                    self._apply(name, value)
            except _REFUSALS as error:
                problem = error
            self._refresh(form, problem)
            if saved:
                form.offer_download(saved, saving.zipped(saved), self.code)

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
            self._results.set(rows=parse_rows(value, len(self._results.data)))
        elif name == "keywords" and file:
            self._read(replace(file, keywords=parse_keywords(value)))
        elif name == "again" and file:
            self._read(replace(file, keywords={**file.keywords, **(value or {})}))
        else:
            self._results.set(**{name: parse_number(value) if name in NUMBERS else value})

    def _refresh(self, form: Form, problem: Exception | None = None) -> pages.Page:
        results, own, file = self._results, self._every.get(OWN_FILE), self._file
        form.follow(self._step, results, own.source.label if own else None, file)
        try:
            page = pages.page(results, self._step)
        except ValueError as error:
            page, problem = pages.empty_page(results), problem or error
        message, unread = in_form(str(problem or "")), self._unread
        answers: dict[str, dict[str, Any]] = {}
        if file and unread:
            page, why = page._replace(sentence=f"Still in use: {page.sentence}"), "Step 1 says why."
            if self._step == 1:
                page, why = page._replace(notes=()), str(unread)
            if problem in (None, unread):
                message = f"{file.label} was not read. {why}"
            if self._step == 1 and isinstance(unread, Question):
                notes, answers = pages.asked(file.label, unread)
                page, message = (
                    page._replace(notes=notes),
                    message * (problem not in (None, unread)),
                )
        form.present(page, message, answers, pictured=not (unread and self._step == 1))
        return page
