"""The slow part of the build. Each job fills a folder, whose name says what it was made from."""

from __future__ import annotations

import base64
import contextlib
import gzip
import io
import json
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any
from unittest import mock

from IPython.core.interactiveshell import InteractiveShell
from matplotlib.figure import Figure
from traitlets.config import Config

from specshrink_edu.explorers.base import Explorer
from specshrink_edu.plots.picture import DPI, Picture

from .phone import restack
from .recorder import record
from .sources import fingerprint


@dataclass(frozen=True)
class Recording:
    """An explorer with its presets, in at most ``most`` settings."""

    module: str
    name: str
    settings: dict[str, Any]
    most: int

    @property
    def folder(self) -> str:
        return f"{self.name}-{fingerprint(f'import {self.module}', self)}"

    def explorer(self, **settings: Any) -> Explorer:
        kind = getattr(import_module(self.module), self.name)
        for name, stored in self.settings.items():  # a notebook holds a tuple, say, as its repr
            values = {repr(value): value for value in kind._controls[name].options.values()}
            settings.setdefault(name, values.get(stored, stored))
        return kind(**settings)

    def fill(self, folder: Path) -> None:
        """Write two stills, and the recording as a script, which alone can be loaded from disk."""
        explorer = self.explorer()
        _save(explorer._canvas.figure, folder / "wide.png")
        text = json.dumps(record(explorer, self.most), separators=(",", ":"), allow_nan=False)
        packed = base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()
        (folder / "recording.js").write_text(f'document.currentScript.packed = "{packed}";\n')
        _save(explorer._canvas.figure, folder / "phone.png")


@dataclass(frozen=True)
class Figures:
    """A lesson's static figures, for a phone. Only running its code can give them again."""

    name: str
    cells: tuple[str, ...]
    count: int

    @property
    def folder(self) -> str:
        return f"{self.name}-{fingerprint(chr(10).join(self.cells), self.count)}"

    def fill(self, folder: Path) -> None:
        """Write 0.png, 1.png and so on."""
        shown: list[Picture] = []

        def keep(picture: Picture) -> None:
            picture.draw_without_rendering()
            restack(picture)
            _save(picture, folder / f"{len(shown)}.png")
            shown.append(picture)

        with (
            mock.patch.object(Picture, "_ipython_display_", keep),
            contextlib.redirect_stdout(io.StringIO()) as printed,
            contextlib.redirect_stderr(printed),
        ):
            shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
            shell.reset()
            for cell in self.cells:
                shell.run_cell(cell).raise_error()
        if len(shown) != self.count:
            raise RuntimeError(
                f"{self.name} stores {self.count} figures, but running it showed {len(shown)} "
                f"of the class Picture. It printed:\n{printed.getvalue()}"
            )


def _save(figure: Figure, path: Path) -> None:
    figure.savefig(path, dpi=DPI, metadata={"Software": None})
