"""Which settings of an explorer the book holds."""

from __future__ import annotations

import copy
import math
from typing import Any

from specshrink_edu.explorers.base import Explorer
from specshrink_edu.explorers.controls import Button, Slider

MOST_SETTINGS = 6500  # combinations of the controls, buttons apart
_MOST_WITH_MEMORY = 200  # for an explorer that remembers, where each is worked out from nothing
_STATES_FOR_SAMPLES = 1500  # a small explorer gets more samples, up to this many states
_MOST_SAMPLES = 8

Grid = dict[str, dict[str, Any]]  # for each control, from the labels of its values to the values


def choose(explorer: Explorer, most: int) -> Grid:
    """Return every value of every control, unless that makes over ``most`` combinations."""
    controls, start, memory = explorer._controls, explorer._state, remembers(explorer)
    buttons = [name for name, control in controls.items() if isinstance(control, Button)]
    sizes = {name: len(controls[name].options) for name in controls if name not in buttons}
    sliders = [name for name in sizes if isinstance(controls[name], Slider)]
    while sliders and math.prod(sizes.values()) > min(most, _MOST_WITH_MEMORY if memory else most):
        longest = max(sliders, key=sizes.__getitem__)
        if sizes[longest] <= 3:
            break
        sizes[longest] -= 1
    room = min(most, _STATES_FOR_SAMPLES) / math.prod(sizes.values())
    clicks = 3 if memory else max(2, min(_MOST_SAMPLES, int(room ** (1 / max(len(buttons), 1)))))
    # The last control varies fastest. Buttons come first, since a new sample empties every cache.
    grid: Grid = {name: {str(k + 1): start[name] + k for k in range(clicks)} for name in buttons}
    for name, size in sizes.items():
        grid[name] = _thinned(controls[name].options, size, start[name])
    return grid


def _thinned(options: dict[str, Any], size: int, start: Any) -> dict[str, Any]:
    """Return ``size`` evenly spread options, among them both ends and the one at the start."""
    if size == len(options):
        return options
    places = [round(k * (len(options) - 1) / (size - 1)) for k in range(size)]
    if (first := list(options.values()).index(start)) not in places:
        places[min(range(1, size - 1), key=lambda k: abs(places[k] - first))] = first
    return dict(list(options.items())[place] for place in places)


def twin(explorer: Explorer) -> Explorer:
    """Return an explorer that draws on the same figure, and has a memory of its own."""
    other = copy.copy(explorer)
    shared = {id(artist): artist for artist in explorer._canvas.figure.findobj()}
    for name, value in vars(explorer).items():
        if isinstance(value, dict | list | set):
            setattr(other, name, copy.deepcopy(value, shared))
    return other


def remembers(explorer: Explorer) -> bool:
    """Say whether a click changes what the same settings show later, as "Add runs" does."""
    start, probe = explorer._state, twin(explorer)
    before = probe._update(**start)
    for name, control in explorer._controls.items():
        if isinstance(control, Button):
            probe._update(**start | {name: start[name] + 1})
    return probe._update(**start) != before
