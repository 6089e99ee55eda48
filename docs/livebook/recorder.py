"""Work an explorer through its settings, and keep what it draws and says in each."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Patch

from specshrink_edu.explorers.base import Explorer
from specshrink_edu.explorers.canvas import Canvas
from specshrink_edu.explorers.controls import Button, Slider, Toggle
from specshrink_edu.plots.style import course_style

from . import states
from .phone import restack
from .renderer import Pool, Renderer, Step

VERSION = 1
_FEW_STATES = 200  # so few can be kept finely, and all drawn again for a phone
_KINDS = {Slider: "slider", Toggle: "toggle", Button: "button", object: "menu"}


@course_style()
def record(explorer: Explorer, most: int = states.MOST_SETTINGS) -> dict[str, Any]:
    """Return the recording that player.js reads. The explorer is left laid out for a phone.

    A state is a sentence, a background and some layers, one for each live artist. On a phone most
    layers only stretch with their axes. The others, and the backgrounds, are drawn again.
    """
    canvas, grid, pool = explorer._canvas, states.choose(explorer, most), Pool()
    figure, update = canvas.figure, _updater(explorer)
    values = itertools.product(*(options.values() for options in grid.values()))
    settings = [dict(zip(grid, each, strict=True)) for each in values]

    stretch = len(settings) > _FEW_STATES
    units = 2 if stretch else 16
    renderer, blank = Renderer(figure, pool, units), pool[-1, ()]
    sentences, backgrounds, boxes, charts, rows = Pool(), {}, {}, {}, []
    for setting in settings:
        sentence = update(setting)
        if (frame := repr(canvas._frame())) not in backgrounds:
            backgrounds[frame] = pool[-1, _background(canvas, renderer)]
            boxes[backgrounds[frame]] = units * _boxes(canvas)
            charts[backgrounds[frame]] = canvas.describe()
        layers = [
            pool[_panel(artist, canvas) if stretch else -1, renderer.steps(artist)]
            for artist in canvas.foreground()
        ]
        rows.append([sentences[sentence], backgrounds[frame], *layers])
    wide = [units * side for side in figure.bbox.size]

    update(explorer._state)
    restack(figure)
    renderer, drawings = Renderer(figure, pool, units), list(pool)
    swaps, stretches = {blank: blank}, {}
    for setting, (_, background, *layers) in zip(settings, rows, strict=True):
        new = [k for k in (background, *layers) if k not in swaps and drawings[k][0] < 0]  # type: ignore[index]
        if not new:
            continue
        update(setting)
        if background in new:
            swaps[background] = pool[-1, _background(canvas, renderer)]
            stretches[background] = _stretches(boxes[background], units * _boxes(canvas))
        for artist, layer in zip(canvas.foreground(), layers, strict=True):
            if layer in new:
                swaps[layer] = pool[-1, renderer.steps(artist)]
    update(explorer._state)
    canvas.invalidate()

    columns = np.array(list(itertools.zip_longest(*rows, fillvalue=blank)))
    return {
        "version": VERSION,
        "controls": _controls(explorer, grid),
        "states": np.diff(columns, prepend=0).tolist(),
        "sentences": list(sentences),
        "charts": charts,
        "pool": pool.as_list(),
        "wide": {"size": wide, "swaps": {}, "stretches": {}},
        "phone": {
            "size": [units * side for side in figure.bbox.size],
            "swaps": swaps,
            "stretches": stretches,
        },
    }


def _updater(explorer: Explorer) -> Callable[[dict[str, Any]], str]:
    """Return a function that shows what a new explorer would, if it were preset to a setting."""
    for image in explorer._canvas.figure.findobj(AxesImage):
        if image.get_interpolation() == "nearest":
            image.set_interpolation("none")  # looks the same, and is kept at its own size
    if states.remembers(explorer):
        return lambda setting: states.twin(explorer)._update(**setting)
    return lambda setting: explorer._update(**setting)


def _background(canvas: Canvas, renderer: Renderer) -> tuple[Step, ...]:
    """Return the figure without its live artists."""
    with canvas.without_live():
        return renderer.steps(canvas.figure)


def _panel(artist: Artist, canvas: Canvas) -> int:
    """Return the number of the axes with which an artist stretches, or -1 if it keeps its shape."""
    if isinstance(artist, Patch):
        stretches = not (isinstance(artist, FancyArrowPatch) or artist.get_hatch())
    else:
        stretches = isinstance(artist, Line2D | LineCollection | AxesImage)
    panels: list[Any] = canvas.figure.axes
    return panels.index(artist.axes) if stretches and artist.axes in panels else -1


def _boxes(canvas: Canvas) -> Any:
    return np.array([axes.bbox.bounds for axes in canvas.figure.axes])


def _stretches(wide: Any, phone: Any) -> list[list[float]]:
    """Return, for each axes, the scales and shifts in x and y that take it to its new place."""
    scales = phone[:, 2:] / wide[:, 2:]
    return np.hstack([scales, phone[:, :2] - scales * wide[:, :2]]).round(4).tolist()


def _controls(explorer: Explorer, grid: states.Grid) -> list[dict[str, Any]]:
    """Describe the controls. A state's number is the sum of their positions times strides."""
    described, stride = {}, 1
    for name, options in reversed(grid.items()):
        control = explorer._controls[name]
        described[name] = {
            "name": name,
            "kind": next(kind for type_, kind in _KINDS.items() if isinstance(control, type_)),
            "label": control.label,
            "options": list(options),
            "start": list(options.values()).index(explorer._state[name]),
            "stride": stride,
            "thinned": len(options) < len(control.options),
        }
        stride *= len(options)
    return [described[name] for name in explorer._controls]
