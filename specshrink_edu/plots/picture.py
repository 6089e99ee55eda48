"""A figure that shows itself in a notebook, sharp and with a description."""

from __future__ import annotations

import base64
import io
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from .style import course_style

WIDTH = 840  # in CSS pixels: fits JupyterLab on a 1366-pixel screen with the file browser open
DPI = 200  # two device pixels to each CSS pixel


class Picture(Figure):
    """A matplotlib figure as wide as the lessons' text; ``alt`` says what it shows."""

    def __init__(self, height: float = 3.0, alt: str = "") -> None:
        with course_style():
            super().__init__(figsize=(WIDTH / 100, height), dpi=DPI, layout="constrained")
        FigureCanvasAgg(self)
        self.alt = alt

    def draw(self, renderer: Any) -> None:
        """Draw in the course's style, which ticks made at the last moment need too."""
        with course_style():
            super().draw(renderer)

    @course_style()
    def bundle(self) -> tuple[dict[str, str], dict[str, Any]]:
        """Return the data and the metadata of a notebook output that shows this figure."""
        png = io.BytesIO()
        self.savefig(png, format="png", dpi=DPI, metadata={"Software": None})
        data = {"image/png": base64.b64encode(png.getvalue()).decode(), "text/plain": self.alt}
        return data, {"image/png": {"width": WIDTH, "alt": self.alt}}

    def _ipython_display_(self) -> None:
        from IPython.display import display

        data, metadata = self.bundle()
        display(data, metadata=metadata, raw=True)
