"""Explorers that use what the lessons' own may use one day."""

from typing import ClassVar

import numpy as np
from matplotlib import patheffects
from matplotlib.collections import LineCollection
from matplotlib.patches import Circle

from specshrink_edu.explorers.base import Explorer
from specshrink_edu.explorers.controls import Button, Choice, Slider, Toggle

X = np.linspace(0, 1, 200)
GRID = np.arange(12).reshape(3, 4) ** 2 % 7


def _clipped(axes, k):
    image = axes.imshow(GRID + k, extent=(0, 1, 0, 1), aspect="auto")
    image.set_clip_path(Circle((0.5, 0.5), 0.3, transform=axes.transData))
    return image


_IMAGE = {"extent": (0.1, 0.9, 0.1, 0.9), "aspect": "auto", "vmin": 0, "vmax": 9}
_HALO = [patheffects.withStroke(linewidth=4, foreground="orange")]
ARTISTS = {
    "line with gaps": lambda a, k: a.plot(X, np.where(X % 0.3 < 0.1, np.nan, k * X), "--", lw=3)[0],
    "markers": lambda a, k: a.plot(X[::20], X[::20] ** k, "D", ms=9, mfc="none", mew=2)[0],
    "text": lambda a, k: a.text(0.2 * k, 0.5, f"ζ = {k}", size=20, weight="bold", rotation=30),
    "boxed maths": lambda a, k: a.text(0.3, 0.3, rf"$\sqrt{{{k}}}$", size=24, bbox={"fc": "gold"}),
    "halo": lambda a, k: a.text(0.3, 0.3, f"halo {k}", size=20, path_effects=_HALO),
    "arrow": lambda a, k: a.annotate("here", (0.3 * k, 0.9), (0.1, 0.1), arrowprops={"width": 5}),
    "legend": lambda a, k: a.legend([Circle((0, 0), color="red")], [f"{k} red"], loc="center"),
    "image": lambda a, k: a.imshow(GRID + k, **_IMAGE),
    "unsampled image": lambda a, k: a.imshow(GRID + k, interpolation="none", **_IMAGE),
    "faint image": lambda a, k: a.imshow(GRID + k, origin="lower", alpha=0.6, **_IMAGE),
    "smooth image": lambda a, k: a.imshow(GRID + k, interpolation="bilinear", **_IMAGE),
    "clipped image": _clipped,
    "mesh": lambda a, k: a.pcolormesh(X[::40], X[::50], GRID + k, vmin=0, vmax=9),
    "scatter": lambda a, k: a.scatter(X[::20], X[::20] ** k, s=400 * X[::20], c=X[::20]),
    "band": lambda a, k: a.fill_between(X, X / 3, X * k, alpha=0.6),
    "segments": lambda a, k: a.add_collection(LineCollection([[(0, 0), (1, 1 / k)]], lw=5)),
    "circle": lambda a, k: a.add_patch(Circle((0.5, 0.5), 0.2 * k, ec="black", lw=3)),
    "hatching": lambda a, k: a.bar(0.5, 0.4 * k, 0.6, fc="none", ec="black", hatch="//o")[0],
    "quiver": lambda a, k: a.quiver([0.2], [0.2], [k], [1], scale=5, width=0.03),
}


class Everything(Explorer):
    """One artist of any kind, which is made afresh each time."""

    _controls: ClassVar = {
        "kind": Choice("Artist", {name: name for name in ARTISTS}, "text"),
        "k": Slider("Size", [1, 2], 1, "{} <b>units</b>"),
        "rescaled": Toggle("Other axes"),
    }
    _height = 2.0

    def _build(self, figure):
        other, self._axes = figure.subplots(1, 2)
        other.set(title="Beside it")
        self._axes.set(title="Axes", autoscale_on=False)

    def _update(self, kind, k, rescaled):
        while self._canvas.live:
            self._canvas.live.pop().remove()
        self._axes.set_prop_cycle(None)
        self._live(ARTISTS[kind](self._axes, k))
        self._axes.set(xlim=(0, 1), ylim=(0, 1 + rescaled), title="Taller" if rescaled else "Axes")
        return f"The <i>{kind}</i> of size {k}{', rescaled' * rescaled}."


class Tally(Explorer):
    """Each click adds to the present setting's count, and to no other."""

    _controls: ClassVar = {"k": Slider("Place", range(10), 4), "clicks": Button("Add")}

    def _build(self, figure):
        self._counts, self._seen = {}, 0
        self._dot = self._line(figure.subplots(), marker="o")

    def _update(self, k, clicks):
        self._counts[k] = self._counts.get(k, 0) + max(clicks - self._seen, 0)
        self._seen = clicks
        self._dot.set_data([k / 10], [self._counts[k] / 10])
        return f"{k} has {self._counts[k]}"


class Shaded(Tally):
    """The player cannot paint this one."""

    def _build(self, figure):
        super()._build(figure)
        self._live(self._dot.axes.pcolormesh(np.eye(2), shading="gouraud"))
