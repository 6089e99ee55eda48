"""A Sphinx extension that makes the lessons work with no kernel. See docs/book.md.

Read ``pages`` (a lesson's HTML), ``jobs`` (what is made for it), ``recorder``, then ``renderer``.
"""

from __future__ import annotations

import os
import shutil
from concurrent.futures import ProcessPoolExecutor, as_completed
from multiprocessing import get_context
from pathlib import Path

import nbformat
from sphinx.application import Sphinx
from sphinx.util.display import status_iterator

from . import pages
from .jobs import Figures, Recording
from .states import MOST_SETTINGS


def _lessons(app: Sphinx) -> dict[str, Path]:
    paths = {page: Path(app.env.doc2path(page)) for page in sorted(app.env.found_docs)}
    return {page: path for page, path in paths.items() if path.suffix == ".ipynb"}


def _most(app: Sphinx, lesson: Path) -> int:
    """Return how many settings each of a lesson's explorers may have: none, if it is left out."""
    return app.config.live_settings * lesson.name.startswith(tuple(app.config.live_lessons))


def _jobs(app: Sphinx) -> dict[str, Recording | Figures]:
    jobs: list[Recording | Figures | None] = []
    for path in _lessons(app).values():
        if most := _most(app, path):
            notebook = nbformat.read(path, 4)
            outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
            jobs += [pages.recording(output, most) for output in outputs]
            jobs.append(pages.figures(path.stem, notebook))
    return {job.folder: job for job in jobs if job}


def _run(job: Recording | Figures, folder: Path) -> str:
    """Fill a draft and rename it, so that a build that is stopped leaves nothing half made."""
    draft = folder.with_suffix(".draft")
    draft.mkdir()
    try:
        job.fill(draft)
    except Exception as error:
        raise RuntimeError(f"{job.name} failed. {error}") from error
    draft.rename(folder)
    return job.name


def make_missing(app: Sphinx, *_: object) -> list[str]:
    """Run the jobs whose folders the book lacks, and have every lesson read again."""
    jobs, live = _jobs(app), Path(app.outdir, pages.FOLDER)
    live.mkdir(parents=True, exist_ok=True)
    for stale in [folder for folder in live.glob("*/") if folder.name not in jobs]:
        shutil.rmtree(stale)
    missing = {live / name: job for name, job in jobs.items() if not (live / name).exists()}
    if missing:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # each worker has one core
        workers = ProcessPoolExecutor(min(os.cpu_count() or 1, 8), get_context("spawn"))
        try:
            started = [workers.submit(_run, job, folder) for folder, job in missing.items()]
            names = (each.result() for each in as_completed(started))
            list(status_iterator(names, "recording... ", length=len(started)))
        finally:
            workers.shutdown(cancel_futures=True)
    return list(_lessons(app))


def rewrite_lesson(app: Sphinx, page: str, source: list[str]) -> None:
    if path := _lessons(app).get(page):
        notebook = nbformat.reads(source[0], 4)
        cells = pages.Page(path, notebook, Path(app.outdir), _most(app, path)).cells()
        notebook.cells = list(cells)
        source[0] = nbformat.writes(notebook)


def setup(app: Sphinx) -> None:
    app.add_config_value("live_lessons", [""], "")
    app.add_config_value("live_settings", MOST_SETTINGS, "")
    app.connect("env-get-outdated", make_missing)
    app.connect("source-read", rewrite_lesson)
