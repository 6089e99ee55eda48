"""A persistent figure that redraws only its moving parts, as PNG."""

from __future__ import annotations

import struct
import textwrap
import zlib
from typing import Any, cast

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from numpy.typing import NDArray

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

    def pixels(self) -> Pixels:
        """Return the current frame as RGBA rows, valid until the next call."""
        agg = cast(FigureCanvasAgg, self.figure.canvas)
        if self._drawn_for != self._frame():
            self._draw_background(agg)
        else:
            agg.restore_region(self._background)
        covered = [axes for axes in self.figure.axes if any(a in self.live for a in axes.images)]
        spines = [spine for axes in covered if axes.axison for spine in axes.spines.values()]
        for artist in sorted([*self.live, *spines], key=lambda artist: artist.get_zorder()):
            self.figure.draw_artist(artist)
        return np.asarray(agg.buffer_rgba())

    def _frame(self) -> list[tuple[Any, ...]]:
        """What the background depends on, as far as explorers change it."""
        return [
            (a.get_xlim(), a.get_ylim(), a.get_title(), a.get_xlabel(), a.get_ylabel())
            for a in self.figure.axes
        ]

    def _draw_background(self, agg: FigureCanvasAgg) -> None:
        visible = [artist for artist in self.live if artist.get_visible()]
        for artist in visible:
            artist.set_visible(False)
        try:
            if self._background is None:
                # Lay out once, so that the panels never jump.
                self.figure.draw_without_rendering()
                self.figure.set_layout_engine("none")
            agg.draw()
        finally:
            for artist in visible:
                artist.set_visible(True)
        self._background, self._drawn_for = agg.copy_from_bbox(self.figure.bbox), self._frame()


def to_png(pixels: Pixels) -> bytes:
    """Encode RGBA rows for speed: as differences from the row above, run-length coded.

    Pillow tries five filters on every row, which takes longer than all the rest of a frame.
    """
    height, width, _ = pixels.shape
    rows = pixels.reshape(height, -1)
    filtered = np.empty((height, rows.shape[1] + 1), np.uint8)
    filtered[:, 0] = 2  # PNG's "up" filter
    filtered[0, 1:] = rows[0]
    np.subtract(rows[1:], rows[:-1], out=filtered[1:, 1:])
    deflate = zlib.compressobj(1, strategy=zlib.Z_RLE)
    chunks = [
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0),
        b"IDAT" + deflate.compress(filtered.data) + deflate.flush(),
        b"IEND",
    ]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )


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
    return to_png(np.concatenate([pixels, np.asarray(agg.buffer_rgba())]))
