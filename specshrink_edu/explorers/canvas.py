"""A persistent figure that redraws only its moving parts."""

from __future__ import annotations

import io
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from numpy.typing import NDArray
from PIL import Image

from ..plots.picture import Picture
from ..plots.style import GREY, course_style

Pixels = NDArray[np.uint8]


class Canvas:
    """Draws the axes once, then copies that background and draws the live artists over it."""

    def __init__(self, height: float) -> None:
        self.figure = Picture(height)
        self.live: list[Artist] = []
        self._background: Any = None
        self._drawn_for: Any = None

    def invalidate(self) -> None:
        """Have the next frame redraw everything."""
        self._drawn_for = None

    @course_style()
    def pixels(self) -> Pixels:
        """Return the current frame as RGBA rows, valid until the next call."""
        # All figures share one parser of formulas, so Figure.draw takes this lock too.
        with self.figure._render_lock:  # type: ignore[attr-defined]
            return self._draw()

    def foreground(self) -> list[Artist]:
        """Return the live artists, and the spines that they cover, in the order of drawing."""
        covered = [axes for axes in self.figure.axes if any(a in self.live for a in axes.images)]
        spines = [spine for axes in covered if axes.axison for spine in axes.spines.values()]
        return sorted([*self.live, *spines], key=lambda artist: artist.get_zorder())

    @contextmanager
    def without_live(self) -> Iterator[None]:
        """Hide the live artists for the length of a ``with`` block."""
        visible = [artist for artist in self.live if artist.get_visible()]
        for artist in visible:
            artist.set_visible(False)
        try:
            yield
        finally:
            for artist in visible:
                artist.set_visible(True)

    def describe(self) -> str:
        """Name each panel by its title and its axes, for a reader who cannot see them."""
        panels = []
        for axes in self.figure.axes:
            labels = filter(str.strip, [axes.get_ylabel(), axes.get_xlabel()])
            words = ": ".join(filter(None, [axes.get_title(), " against ".join(labels)]))
            if words and axes.get_visible():
                panels.append(f"{words}.")
        return " ".join(["Chart.", *panels])

    def _draw(self) -> Pixels:
        agg = cast(FigureCanvasAgg, self.figure.canvas)
        if self._drawn_for != self._frame():
            self._draw_background(agg)
        else:
            agg.restore_region(self._background)
        for artist in self.foreground():
            self.figure.draw_artist(artist)
        return np.asarray(agg.buffer_rgba())

    def _frame(self) -> list[tuple[Any, ...]]:
        """What the background depends on, as far as explorers change it."""
        return [
            (a.get_xlim(), a.get_ylim(), a.get_title(), a.get_xlabel(), a.get_ylabel())
            for a in self.figure.axes
        ]

    def _draw_background(self, agg: FigureCanvasAgg) -> None:
        with self.without_live():
            if self._background is None:
                # Lay out once, so that the panels never jump.
                self.figure.draw_without_rendering()
                self.figure.set_layout_engine("none")
            agg.draw()
        self._background, self._drawn_for = agg.copy_from_bbox(self.figure.bbox), self._frame()


def to_jpeg(pixels: Pixels) -> bytes:
    """Encode RGBA rows for a live frame.

    At two pixels to each on the page the loss cannot be seen, and a PNG takes several times as
    long both to encode and to decode.
    """
    file, size = io.BytesIO(), (pixels.shape[1], pixels.shape[0])
    Image.frombuffer("RGBX", size, pixels, "raw", "RGBX", 0, 1).save(file, "JPEG", quality=90)
    return file.getvalue()


def to_png(pixels: Pixels) -> bytes:
    """Encode RGB or RGBA rows for a picture that is kept."""
    file = io.BytesIO()
    Image.fromarray(pixels).convert("RGB").save(file, "PNG")
    return file.getvalue()


@course_style()
def still(pixels: Pixels, caption: str) -> bytes:
    """Return a frame with its sentence below it, for readers who have no kernel."""
    lines = textwrap.wrap(caption, 112)
    footer = Picture(0.3 + 0.17 * len(lines))
    footer.set_layout_engine("none")
    footer.text(0.01, 0.94, "\n".join(lines), va="top", parse_math=False)
    note = "A still picture. Run the cell in Jupyter to get the controls."
    footer.text(0.01, 0.06, note, va="bottom", color=GREY, style="italic", size=9)
    agg = cast(FigureCanvasAgg, footer.canvas)
    agg.draw()
    return to_png(np.concatenate([pixels[..., :3], np.asarray(agg.buffer_rgba())[..., :3]]))
