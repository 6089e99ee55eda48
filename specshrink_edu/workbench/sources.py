"""Where data come from, and the keywords that tell ``read_series`` how to read them."""

from __future__ import annotations

import ast
import inspect
import io
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from .. import datasets
from ..analysis.advice import shorten
from ..estimation.tables import as_table
from ..reading import read_series

# For each shipped data set: its label, its loader and the loader's keywords.
SHIPPED: dict[str, tuple[str, str, dict[str, Any]]] = {
    "us_macro": ("U.S. macroeconomy", "us_macro", {}),
    "us_employment": ("U.S. employment growth", "us_employment", {}),
    "us_employment_levels": ("U.S. employment levels", "us_employment", {"levels": True}),
    "fmri_regions": ("fMRI regions", "fmri_regions", {}),
}
KEYWORDS = tuple(inspect.signature(read_series).parameters)[1:]


@dataclass(frozen=True)
class Source:
    """A file at ``path``, an upload with ``content`` alone, or, with neither, a shipped set."""

    name: str
    path: str | None = None
    content: bytes | None = field(default=None, repr=False)
    keywords: Mapping[str, Any] = field(default_factory=dict)

    @property
    def shipped(self) -> bool:
        """Whether the data come with the package."""
        return self.path is None and self.content is None

    @property
    def label(self) -> str:
        """What the page calls the data."""
        return SHIPPED[self.name][0] if self.shipped else shorten(self.name, 40)

    def read(self) -> tuple[Source, pd.DataFrame]:
        """Return the table, and this source with the bytes that the table was read from."""
        if self.shipped:
            _, loader, keywords = SHIPPED[self.name]
            return self, getattr(datasets, loader)(**keywords)
        if unknown := [name for name in self.keywords if name not in KEYWORDS]:
            raise ValueError(f"{unknown[0]} is not a keyword. Choose from {', '.join(KEYWORDS)}.")
        file = io.BytesIO(self.content or b"") if self.path is None else self.path
        frame = read_series(file, **self.keywords)
        frame = frame[list(as_table(frame, "the file").names)]  # less any clock among the series
        if self.path is None:
            return self, frame
        return replace(self, content=Path(os.path.expanduser(self.path)).read_bytes()), frame


def at_path(path: str) -> Source:
    """Return the source for a path as typed or pasted; Windows copies paths with quotes."""
    path = path.strip()
    if len(path) > 1 and path[0] == path[-1] == '"':
        path = path[1:-1]
    return Source(Path(path).name or path, path)


def parse_keywords(text: str) -> dict[str, Any]:
    """Read ``dayfirst=True, decimal=","``. Only literals are accepted, and nothing is run."""
    try:
        match ast.parse(f"keywords({text.strip()})", mode="eval").body:
            case ast.Call(func=ast.Name(), args=[], keywords=pairs) if all(p.arg for p in pairs):
                return {str(pair.arg): ast.literal_eval(pair.value) for pair in pairs}
    except (SyntaxError, ValueError, TypeError):
        pass
    raise ValueError(
        f"The keywords {text!r} are not understood. Write them as in Python, with commas between "
        'them and quotes round text: header=2, decimal=",".'
    )


def write_keywords(keywords: Mapping[str, Any]) -> str:
    """The inverse of :func:`parse_keywords`."""
    return ", ".join(f"{name}={value!r}" for name, value in keywords.items())
