"""A matplotlib renderer that writes down what it is asked to draw, for player.js to paint.

A drawing is a list of steps, in whole units that divide a pixel, with y upwards. What may
recur is kept once in a pool, and stands in a step as its place there, written here with a star.

    path = codes*, x*, y*                  matplotlib's codes, and each coordinate's differences
    [PATH, clips*, look*, path]            clips is a list of paths
    [STAMPS, clips*, look*, path, x*, y*]  one shape at several places: markers, text, hatching
    [IMAGE, clips*, matrix*, width, colours*]    the matrix places the unit square
"""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator
from functools import lru_cache
from typing import Any, NoReturn

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Transform
from numpy.typing import ArrayLike, NDArray

PATH, STAMPS, IMAGE = range(3)
_FLIP = Affine2D().scale(1, -1)
_CAPS = {"butt": "butt", "round": "round", "projecting": "square"}

Step = tuple[int, ...]


class Unrecordable(Exception):
    """The player could not paint something that an explorer draws."""


class Pool(dict[Hashable, int]):
    """Numbers its keys in the order in which they are first looked up."""

    def __missing__(self, key: Hashable) -> int:
        self[key] = len(self)
        return self[key]

    def as_list(self) -> list[Any]:
        """Return the keys. Arrays, which are kept as bytes, become lists."""
        return [np.frombuffer(k, np.int32).tolist() if isinstance(k, bytes) else k for k in self]


class Renderer(RendererBase):
    """Takes down the artists of one figure, at its present size, with ``units`` to a pixel."""

    def __init__(self, figure: Figure, pool: Pool, units: int) -> None:
        super().__init__()
        self.units = units
        self._size, self._dpi, self._pool = tuple(figure.bbox.size), figure.dpi, pool
        self._ruler = RendererAgg(1, 1, figure.dpi)
        self._steps: list[Step] = []
        self._shapes: dict[Hashable, Step] = {}

    def steps(self, artist: Artist) -> tuple[Step, ...]:
        """Return the steps that draw an artist."""
        self._steps = []
        try:
            artist.draw(self)
        except Exception as error:
            raise Unrecordable(f"The book cannot record {artist}: {error}") from error
        return tuple(self._steps)

    def draw_path(self, gc: Any, path: Path, transform: Transform, rgbFace: Any = None) -> None:
        hatch = gc.get_hatch_path()
        # A line may run far off the figure, but to cut a filled shape would change its inside.
        within = (
            (0, -self._size[1], self._size[0], 0) if rgbFace is None and hatch is None else None
        )
        simplify = within is not None and path.should_simplify
        outline = self._path(self._cleaned(gc, path, transform, clip=within, simplify=simplify))
        clips = self._clips(gc)
        self._steps.append((PATH, self._pool[clips], self._look(gc, rgbFace), *outline))
        if hatch is not None:
            self._hatch(gc, hatch, (*clips, outline))

    def draw_markers(
        self,
        gc: Any,
        marker_path: Path,
        marker_trans: Transform,
        path: Path,
        trans: Transform,
        rgbFace: Any = None,
    ) -> None:
        places = trans.transform(path.vertices)
        places = places[(np.abs(places) < 1e5).all(axis=1)]  # which also drops NaN
        outline = self._cleaned(gc, marker_path, marker_trans)
        # Agg puts a marker on a whole pixel, and at its centre unless the outline was snapped.
        places = np.floor(places * [1, -1] + 0.5) * [1, -1]
        if gc.get_snap() is not False and (np.asarray(outline.vertices) % 0.5).any():
            places += [0.5, -0.5]
        shape = self._path(outline)
        self._stamp(self._clips(gc), self._look(gc, rgbFace), shape, places)

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        """Draw the letters' outlines, so that the reader needs no font."""
        if not s.strip():
            return
        key = (s, prop.copy(), angle, ismath)
        if key not in self._shapes:
            letters = Path.make_compound_path(*self._letters(s, prop, ismath))
            turn = Affine2D().rotate_deg(angle)
            self._shapes[key] = self._path(letters.cleaned(turn, curves=True))
        look = self._pool[_colour(tuple(gc.get_rgb())), None]
        self._stamp(self._clips(gc), look, self._shapes[key], np.array([[x, y]]))

    def _letters(self, s: str, prop: FontProperties, ismath: Any) -> Iterator[Path]:
        """Yield outlines in pixels, each where Agg puts it: it rounds the letters' widths."""
        scale = self.points_to_pixels(prop.get_size_in_points()) / text_to_path.FONT_SCALE
        for letter in re.finditer(".+" if ismath else r"\S[\u0300-\u036f]*", s):
            x = 0.0
            if letter.start():  # the bars make blanks count
                so_far, own = (
                    self._ruler.get_text_width_height_descent(f"|{text}|", prop, False)[0]
                    for text in (s[: letter.end()], letter[0])
                )
                x = so_far - own
            vertices, codes = text_to_path.get_text_path(prop, letter[0], ismath)
            yield Path(scale * np.reshape(vertices, (-1, 2)) + [x, 0], codes)

    def draw_image(
        self, gc: Any, x: float, y: float, im: Any, transform: Transform | None = None
    ) -> None:
        height, width = im.shape[:2]
        scaling = transform or Affine2D().scale(width, height)
        place = Affine2D(scaling.get_matrix()).translate(x, y)
        matrix = tuple(round(self.units * float(value)) for value in place.to_values())
        rgba = np.array(im, np.uint8, order="C")
        if transform is not None:  # a resampled image has the artist's alpha in it already
            rgba[..., 3] = rgba[..., 3] * gc.get_alpha()
        distinct, where = np.unique(rgba.view(">u4"), return_inverse=True)
        palette = np.array([self._pool[colour] for colour in distinct.tolist()])
        colours = self._array(palette[where])
        self._steps.append((IMAGE, self._pool[self._clips(gc)], self._pool[matrix], width, colours))

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise NotImplementedError("the player has no Gouraud shading, filters or TeX.")

    draw_gouraud_triangles = draw_tex = start_filter = _refuse

    def _cleaned(
        self, gc: GraphicsContextBase, path: Path, transform: Transform, **options: Any
    ) -> Path:
        """Return a path in pixels, with no gaps in its numbers, snapped y down as Agg does."""
        width = self.points_to_pixels(gc.get_linewidth())
        options |= {"snap": gc.get_snap(), "sketch": gc.get_sketch_params()}
        cleaned = path.cleaned(transform + _FLIP, True, curves=True, stroke_width=width, **options)
        cleaned.vertices = np.multiply(cleaned.vertices, [1, -1])
        return cleaned

    def _path(self, cleaned: Path) -> Step:
        codes, points = np.asarray(cleaned.codes)[:-1], np.array(cleaned.vertices)[:-1]
        points[codes == Path.CLOSEPOLY] = 0  # these are ignored, and may be anything
        # Most paths are one unbroken line, and can share an empty list of codes.
        plain = (codes[1:] == Path.LINETO).all()
        return (self._array([] if plain else codes), *self._points(points))

    def _points(self, points: NDArray[Any]) -> Step:
        whole = np.rint(self.units * points.clip(-1e7, 1e7)).astype(np.int32)
        whole[1:] -= whole[:-1].copy()
        return self._array(whole[:, 0]), self._array(whole[:, 1])

    def _array(self, values: ArrayLike) -> int:
        return self._pool[np.asarray(values, np.int32).tobytes()]

    def _stamp(self, clips: tuple[Step, ...], look: int, shape: Step, places: Any) -> None:
        self._steps.append((STAMPS, self._pool[clips], look, *shape, *self._points(places)))

    def _hatch(self, gc: Any, hatch: Path, clips: tuple[Step, ...]) -> None:
        """Tile the figure with an inch of hatching, from its top left corner as Agg does."""
        (width, height), inch = self._size, self._dpi
        corners = np.mgrid[0:width:inch, height - inch : -inch : -inch].reshape(2, -1).T
        colour, thickness = _colour(tuple(gc.get_hatch_color())), gc.get_hatch_linewidth()
        pen = (colour, self._units(thickness), "butt", "miter", 0, ())
        tile = self._path(hatch.cleaned(Affine2D().scale(inch), curves=True))
        self._stamp(clips, self._pool[colour, pen], tile, corners)

    def _clips(self, gc: Any) -> tuple[Step, ...]:
        clips = []
        if (box := gc.get_clip_rectangle()) is not None:
            if (key := box.get_points().tobytes()) not in self._shapes:
                corners = Path(np.rint(box.corners()[[0, 1, 3, 2]]))
                self._shapes[key] = self._path(corners.cleaned())
            clips.append(self._shapes[key])
        path, transform = gc.get_clip_path()
        if path is not None:
            clips.append(self._path(path.cleaned(transform, curves=True)))
        return tuple(clips)

    def _look(self, gc: Any, face: Any) -> int:
        """Return the place of a fill and a pen, either of which may be None."""
        fill = pen = None
        if face is not None:
            forced = gc.get_forced_alpha() or len(face) == 3
            fill = _colour((*face[:3], gc.get_alpha() if forced else face[3]))
        if gc.get_linewidth() > 0:
            offset, dashes = gc.get_dashes()
            pen = (
                _colour(tuple(gc.get_rgb())),
                self._units(gc.get_linewidth()),
                _CAPS[gc.get_capstyle()],
                gc.get_joinstyle(),
                self._units(offset or 0),
                () if dashes is None else tuple(map(self._units, dashes)),
            )
        elif fill and fill.endswith("ff") and not gc.get_antialiased():
            pen = (
                fill,
                self.units,
                "butt",
                "miter",
                0,
                (),
            )  # or the cells of a mesh would show seams
        return self._pool[fill, pen]

    def _units(self, points: float) -> float:
        return round(self.units * float(self.points_to_pixels(points)), 2)

    def points_to_pixels(self, points: Any) -> Any:
        return points * self._dpi / 72

    def get_text_width_height_descent(self, s: str, prop: Any, ismath: Any) -> Any:
        return self._ruler.get_text_width_height_descent(s, prop, ismath)

    def get_canvas_width_height(self) -> Any:
        return self._size

    def flipy(self) -> bool:
        return False

    def option_scale_image(self) -> bool:
        return True

    def option_image_nocomposite(self) -> bool:
        return True


@lru_cache(maxsize=4096)
def _colour(rgba: tuple[float, float, float, float]) -> str:
    return to_hex(rgba, keep_alpha=True)
