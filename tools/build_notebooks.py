"""Rebuild the notebooks from notebooks/source: ``python tools/build_notebooks.py [NN ...]``."""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

import jupytext
import nbformat
from nbclient import NotebookClient

NOTEBOOKS = Path(__file__).resolve().parents[1] / "notebooks"
METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def read_source(source: Path) -> nbformat.NotebookNode:
    """Return a lesson's cells, not executed, with ids that are the same on every build."""
    notebook = jupytext.reads(source.read_text(encoding="utf-8"), fmt="md:myst")
    for position, cell in enumerate(notebook.cells):
        cell.id = f"lesson{source.name[:2]}-{position:02}"
    return nbformat.v4.new_notebook(cells=notebook.cells, metadata=METADATA)


def build(source: Path) -> Path:
    """Run a lesson, and store it with pictures in place of its widgets."""
    notebook = read_source(source)
    with tempfile.TemporaryDirectory() as folder:
        NotebookClient(
            notebook,
            timeout=600,
            record_timing=False,
            store_widget_state=False,
            coalesce_streams=True,
            resources={"metadata": {"path": folder}},
        ).execute()
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
    path = NOTEBOOKS / f"{source.stem}.ipynb"
    nbformat.write(notebook, path)
    return path


if __name__ == "__main__":
    prefixes = tuple(sys.argv[1:]) or ("",)
    sources = [s for s in sorted(NOTEBOOKS.glob("source/*.md")) if s.name.startswith(prefixes)]
    if not sources:
        sys.exit(f"No lesson in notebooks/source begins with {' or '.join(prefixes)}.")
    for source in sources:
        print("Wrote", build(source).name)
