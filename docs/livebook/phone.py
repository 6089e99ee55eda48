"""Lay a figure out again for a phone: the same type, with its panels one below another.

Lengths are in the figure's pixels. Parts are first placed downwards from y = 0, and the figure is
given its height at the end.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.offsetbox import VPacker
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from specshrink_edu.plots.picture import DPI
from specshrink_edu.plots.style import course_style

WIDTH = 360  # in CSS pixels
_FULL, _GAP = WIDTH * DPI / 100, 0.06 * DPI
# For axes of a free shape, and of a fixed one. At a round height, rounding would choose the ticks.
_TALLEST, _TALLEST_FIXED = 1.48 * DPI, 2.3 * DPI
_LEAST_SHARE = 0.62  # of its old width, which a panel must keep to stay beside another


@course_style()
def restack(figure: Figure) -> None:
    """Change a figure that has been drawn, for good."""
    figure.set_layout_engine("none")
    old = {axes: axes.bbox.frozen() for axes in figure.axes if axes.get_visible()}
    texts = [text for text in figure.texts if text.get_text()]
    headings = [text for text in texts if text.get_window_extent().y0 > figure.bbox.height / 2]
    figure.set_size_inches(WIDTH / 100, figure.get_figheight())
    for text in figure.findobj(Text):
        if text.axes is not None and text in text.axes.texts:
            text.set_in_layout(True)  # live ones too need their room

    column = _Column(figure, old)
    for text in headings:
        column.add_text(text)
    column.add_legends(figure.legends)
    for row in _rows(old):
        column.add_row(row)
    for text in texts:
        if text not in headings:
            column.add_text(text)
    column.finish()


def _parents(axes: Axes) -> list[Axes]:
    """Return the axes that a colour bar explains, or none if it is no colour bar."""
    return getattr(axes, "_colorbar_info", {}).get("parents", [])


def _rows(boxes: dict[Axes, Bbox]) -> Iterator[list[Axes]]:
    """Yield the panels that stood side by side, without their twins and upright colour bars."""
    distinct = {box.bounds: axes for axes, box in reversed(boxes.items())}.values()
    left = [a for a in distinct if not (_parents(a) and boxes[a].height > boxes[a].width)]
    while left:
        top = boxes[max(left, key=lambda axes: boxes[axes].y1)]
        level = [a for a in left if top.containsy((boxes[a].y0 + boxes[a].y1) / 2)]
        row = sorted(level, key=lambda axes: (round(boxes[axes].x0), -boxes[axes].y1))
        # A flat colour bar follows the last of its panels, before whatever stood beside them.
        for bar in [a for a in left if _parents(a) and a not in row and _parents(a)[-1] in row]:
            row.insert(row.index(_parents(bar)[-1]) + 1, bar)
        yield row
        left = [axes for axes in left if axes not in row]


class _Column:
    """The parts of a figure, as they are stacked."""

    def __init__(self, figure: Figure, old: dict[Axes, Bbox]) -> None:
        self.figure, self.old, self.y = figure, old, -_GAP
        self.places: dict[Any, Any] = {}

    def add_text(self, text: Text) -> None:
        text.set(x=0.5, ha="center", va="top", rotation=0, wrap=True)
        self._add([text])

    def add_legends(self, legends: list[Legend]) -> None:
        """Give each legend lines of its own. If some are hidden, all take turns in one place."""
        for legend in legends:
            _reflow(legend)
        take_turns = not all(legend.get_visible() for legend in legends)
        for group in [legends] if take_turns else [[legend] for legend in legends]:
            self._add(group)

    def _add(self, parts: list[Any]) -> None:
        self.places |= dict.fromkeys(parts, self.y)
        self.y -= max(part.get_window_extent().height for part in parts) + _GAP

    def add_row(self, row: list[Axes]) -> None:
        """Break a row into lines, each of as many like panels as have room."""
        first = row[0]
        while row:
            like, sizes = 1, [self.old[axes].size for axes in row]
            while like < len(row) and np.allclose(sizes[0], sizes[like], rtol=0.1):
                like += 1
            fits = (n for n in range(like, 1, -1) if like % n == 0 and self._fits(row[:like], n))
            count = next(fits, 1)
            for start in range(0, like, count):
                _restore_labels(row[start], first)
                self._add_line(row[start : start + count], row[:like])
            row = row[like:]

    def _fits(self, panels: list[Axes], count: int) -> bool:
        margins = [self._margins(axes)[[0, 2]].sum() for axes in panels[:count]]
        width = (_FULL - sum(margins) - self._bar_width(panels) - count * _GAP) / count
        words = [text for axes in panels for text in (axes.title, axes.xaxis.label)]
        widest = max(text.get_window_extent().width for text in words)
        return width >= max(_LEAST_SHARE * self.old[panels[0]].width, widest - 2 * _GAP)

    def _add_line(self, line: list[Axes], alike: list[Axes]) -> None:
        for axes in line:
            for text in (axes.title, axes.xaxis.label):
                text.set_wrap(True)
        least = min(_least_height(line[0]), self.old[line[0]].height)
        for _ in range(3):  # ticks, and so margins, depend on the size
            boxes = self._spread(line, self._bar_width(alike), least)
        for axes in line:
            if not all(_sits_well(legend, axes) for legend in axes.findobj(Legend)):
                self.add_legends(axes.findobj(Legend))
        height = boxes[line[0]].height
        _, below, _, above = np.max([self._margins(axes) for axes in line], axis=0)
        self.y -= above + height
        self.places |= {axes: box.translated(0, self.y) for axes, box in boxes.items()}
        self.y -= below + 2 * _GAP

    def _spread(self, line: list[Axes], reserved: float, least: float) -> dict[Axes, Bbox]:
        """Size panels to fill the width, with any colour bar after them. All stand on y = 0."""
        old, margins = self.old[line[0]], np.array([self._margins(axes) for axes in line])
        spare = _FULL - margins[:, [0, 2]].sum() - reserved
        width, height = spare / len(line) - _GAP, min(old.height, max(_TALLEST, least))
        if _has_fixed_shape(line[0]):
            shape = old.height / old.width
            if line[0].images and width * shape < 0.8 * least:
                for axes in line:  # long labels leave a matrix no room to be square
                    axes.set_aspect("auto")
            else:
                height = min(width * shape, max(_TALLEST_FIXED, least))
                width = height / shape
        x, boxes = (spare - len(line) * (width + _GAP) + _GAP) / 2, {}
        for axes, (before, _, after, _) in zip(line, margins, strict=True):
            boxes[axes] = Bbox.from_bounds(x + before, 0, width, height)
            x += before + width + after + _GAP
        for bar in self._bars(line):
            bar.set_box_aspect(None)
            bar._colorbar_info["aspect"] = False  # type: ignore[attr-defined]
            boxes[bar] = Bbox.from_bounds(x, 0, self.old[bar].width, height)
        for axes, box in boxes.items():
            self._move(axes, box)
            _turn_crowded_ticks(axes)
        return boxes

    def _twins(self, axes: Axes) -> list[Axes]:
        return [each for each, box in self.old.items() if box.bounds == self.old[axes].bounds]

    def _bars(self, panels: list[Axes]) -> list[Axes]:
        """Return the upright colour bars that follow these panels."""
        upright = [axes for axes, box in self.old.items() if box.height > box.width]
        return [bar for bar in upright if _parents(bar) and _parents(bar)[-1] in panels]

    def _bar_width(self, panels: list[Axes]) -> float:
        widths = [self.old[bar].width + self._margins(bar)[2] for bar in self._bars(panels)]
        return max(widths, default=-_GAP) + _GAP

    def _margins(self, axes: Axes) -> Any:
        """Return the room that labels take to the left, below, to the right and above."""
        boxes: list[Any] = []
        for each in self._twins(axes):
            extras = [a for a in each.get_default_bbox_extra_artists() if not isinstance(a, Legend)]
            boxes.append(each.get_tightbbox(bbox_extra_artists=extras, for_layout_only=True))
        return np.subtract(Bbox.union(boxes).extents, axes.bbox.extents) * [-1, -1, 1, 1]

    def _move(self, axes: Axes, box: Bbox) -> None:
        for each in self._twins(axes):
            each.set_position(box.transformed(each.figure.transSubfigure.inverted()))
            each.apply_aspect()

    def finish(self) -> None:
        height = 2 * np.ceil(-self.y / 2)
        self.figure.set_size_inches(WIDTH / 100, height / DPI)
        for part, place in self.places.items():
            if isinstance(part, Axes):
                self._move(part, place.translated(0, height))
            elif isinstance(part, Legend):
                part.set_bbox_to_anchor((0.5, 1 + place / height), self.figure.transFigure)
            else:
                part.set_y(1 + place / height)


def _has_fixed_shape(axes: Axes) -> bool:
    return not _parents(axes) and (axes.get_aspect() != "auto" or bool(axes.get_box_aspect()))


def _least_height(axes: Axes) -> float:
    """Return the height that a panel's words need. Low panels keep more of a picture in view."""
    if not axes.axison or (axes.texts and not _has_fixed_shape(axes)):
        return axes.bbox.height
    labels = [label.get_window_extent() for label in axes.get_yticklabels() if label.get_text()]
    crowding = [a.height / max(abs(a.y0 - b.y0), 1) for a, b in pairwise(labels)]
    for_ticks = axes.bbox.height * 1.1 * max(crowding, default=0)
    return max(for_ticks, 0.9 * axes.yaxis.label.get_window_extent().height)


def _reflow(legend: Legend) -> None:
    """Deal a legend's entries into as many columns as fit, since matplotlib does so only once."""
    columns: Any = legend.get_children()[0].get_children()[1]
    entries = [entry for each in columns.get_children() for entry in each.get_children()]
    gap = legend.labelspacing * legend.prop.get_size_in_points()
    columns.sep, legend.borderaxespad = 2 * gap, 0
    legend.set_loc("upper center")
    for count in range(len(entries), 0, -1):
        parts = np.array_split(np.array(entries, object), count)
        columns.get_children()[:] = [VPacker(0, gap, children=list(part)) for part in parts]
        columns.set_figure(legend.figure)
        if legend.get_window_extent().width <= _FULL:
            return


def _restore_labels(axes: Axes, first: Axes) -> None:
    """Give a panel the labels that it read from its neighbours."""
    if axes.yaxis.get_major_ticks() and not axes.get_yticklabels() and not _parents(axes):
        axes.tick_params(labelleft=True)
        axes.set_ylabel(axes.get_ylabel() or first.get_ylabel())


def _turn_crowded_ticks(axes: Axes) -> None:
    boxes = [label.get_window_extent() for label in axes.get_xticklabels() if label.get_text()]
    if any(a.padded(1).overlaps(b) for a, b in pairwise(boxes)):
        axes.tick_params(axis="x", labelrotation=90)


def _sits_well(legend: Legend, axes: Axes) -> bool:
    """Say whether a legend is inside its axes, and leaves most of them in view."""
    box, room = legend.get_window_extent(), axes.bbox.padded(2)
    is_small = box.width * box.height < 0.25 * room.width * room.height
    return is_small and room.count_contains(box.corners()) == 4
