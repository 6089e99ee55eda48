"""The figure behind ``Network.plot``: the series round a circle, and a line for each link."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from scipy.cluster.hierarchy import leaves_list, linkage
from scipy.spatial.distance import squareform

from ..estimation.checks import Complexes, Floats
from ..estimation.network import Link, Network
from . import style
from .picture import Picture

_MOST_BOLD = 80  # links drawn in full; weaker ones are hairlines
_MOST_LEVEL = 16  # names written level; more than this point away from the centre
# colour, dashes and meaning, by sign
_SIGNS: dict[int, tuple[str, tuple[float, ...], str]] = {
    1: (style.BLUE, (), "positive"),
    -1: (style.VERMILION, (3, 1.2), "negative"),
    0: ("#555555", (1, 1), "sign and lead unknown"),
}


@style.course_style()
def network(net: Network) -> Picture:
    """Draw the links on a figure whose height grows with the number of series."""
    figure = Picture(float(np.interp(len(net.names), [8, 16, 28, 60], [3.3, 5, 7, 8.8])), alt(net))
    found, settings = repr(net).split("\n")
    figure.suptitle(f"{found}\n{settings}", fontsize=10)
    figure.set_layout_engine("constrained", h_pad=0.1)
    draw(figure.subplots(), net)
    return figure


def alt(net: Network) -> str:
    """Say what the picture shows."""
    strongest = "; ".join(
        f"{net.names[link.first]} with {net.names[link.second]} ({net._timing(link)})"
        for link in net._links[:3]
    )
    summary = repr(net).replace("\n", ", ")
    return f"A network of {summary}." + f" The strongest: {strongest}." * bool(strongest)


def draw(axes: Axes, net: Network) -> None:
    """Draw the network and its key on axes that are as wide as their figure, or nearly."""
    p = len(net.names)
    places = np.empty(p, complex)
    places[_order(net)] = 1j * np.exp(-2j * np.pi * (np.arange(p) + 0.5 * (p % 2 == 0)) / p)
    bold, faint = net._links[:_MOST_BOLD], net._links[_MOST_BOLD:]
    hairlines = [_xy(_curve(places, link)) for link in faint]
    alpha = float(np.clip(150 / max(len(faint), 1), 0.12, 0.5))
    axes.add_collection(LineCollection(hairlines, colors=style.GREY, linewidths=0.4, alpha=alpha))
    thickest = float(np.interp(len(bold), [10, _MOST_BOLD], [4.5, 2.2]))
    for link in reversed(bold):
        share = link.strength / bold[0].strength if bold[0].strength else 1
        _draw_link(axes, _curve(places, link), link, max(0.8, thickest * share))
    linked = np.count_nonzero(net.found, axis=1)
    fill = [style.BLACK if each else "white" for each in linked]
    axes.scatter(
        places.real,
        places.imag,
        s=min(60, 1200 / p),
        c=fill,
        ec=style.BLACK,
        zorder=4,
        clip_on=False,
    )
    _draw_names(axes, net, places)
    _draw_key(axes, bold, len(faint), thickest)
    axes.set_axis_off()


def _order(net: Network) -> list[int]:
    """Put strongly linked series side by side, and those with no link last, as they came."""
    linked, alone = (np.flatnonzero(net.found.any(axis=1) == each) for each in (True, False))
    if len(linked) > 3:
        distance = 1 - np.sqrt(net.strength * net.found)[np.ix_(linked, linked)]
        tree = linkage(squareform(distance, checks=False), "average", optimal_ordering=True)
        linked = linked[leaves_list(tree)]
    return [*linked, *alone]


def _curve(places: Complexes, link: Link) -> Complexes:
    """Return points along a link, from its leader. It bows inwards, clear of other series."""
    start, end = places[link.first], places[link.second]
    if link.leader == link.second:
        start, end = end, start
    middle = (start + end) / 2
    control = middle * (0.25 + 0.5 * abs(middle) ** 4)
    t = np.linspace(0, 1, 31)
    return (1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end


def _xy(points: Complexes) -> Floats:
    return np.column_stack([points.real, points.imag])


def _draw_link(axes: Axes, curve: Complexes, link: Link, width: float) -> None:
    colour, dashes, _ = _SIGNS[link.sign]
    stretch = max(1, 2 / width)  # dashes shrink with the width, and a thin line would look solid
    axes.plot(*_xy(curve).T, color=colour, dashes=[stretch * d for d in dashes], linewidth=width)
    if link.leader is not None:
        head = np.array([1, -1 + 0.7j, -0.5, -1 - 0.7j, 1]) * (curve[21] - curve[19])
        axes.plot(
            *_xy(curve[20:21]).T,
            marker=_xy(head),
            markersize=10 + 1.5 * width,
            color=style.BLACK,
            markeredgecolor="white",
            markeredgewidth=0.5,
            zorder=3,
        )


def _draw_names(axes: Axes, net: Network, places: Complexes) -> None:
    """Write the names, and leave room for them round the circle."""
    p, level = len(places), len(places) <= _MOST_LEVEL
    size = float(np.interp(p, [16, 28, 80, 120], [9.5, 9, 7.5, 6]))
    linked = np.count_nonzero(net.found, axis=1)
    for name, place, has_link in zip(net.names, places, linked, strict=True):
        angle, right = np.degrees(np.angle(place)), place.real > -1e-9
        axes.annotate(
            _label(name, 30 if level else 24),
            (place.real, place.imag),
            (8 * place.real, 8 * place.imag),
            textcoords="offset points",
            ha="center" if level and abs(place.real) < 0.1 else "left" if right else "right",
            va="center" if not level or abs(place.imag) < 0.9 else "bottom" if angle > 0 else "top",
            rotation=0 if level else angle if right else angle + 180,
            rotation_mode="anchor",
            fontsize=size,
            color=style.BLACK if has_link else "#666666",
        )
    axes.set(xlim=(-1.04, 1.04), ylim=(-1.04, 1.04), aspect="equal")


def _label(name: str, longest: int) -> str:
    """Shorten a name in the middle, since long names often differ only at the end."""
    if len(name) > longest:
        name = name[: longest - 9] + "…" + name[-8:]
    return style.as_text(name, longest)


def _draw_key(axes: Axes, bold: list[Link], n_faint: int, thickest: float) -> None:
    if not bold:
        axes.text(0, 0, "No link was found.\nSome may still exist.", ha="center", va="center")
        return
    key = [
        Line2D([], [], color=colour, dashes=dashes, linewidth=2, label=meaning)
        for sign, (colour, dashes, meaning) in _SIGNS.items()
        if any(link.sign == sign for link in bold)
    ]
    if any(link.leader is not None for link in bold):
        key.append(Line2D([], [], color=style.BLACK, marker=">", ms=7, label="leader to follower"))
    label = f"strength {bold[0].strength:.2f}"
    key.append(Line2D([], [], color=style.BLACK, linewidth=thickest, label=label))
    if n_faint:
        key.append(Line2D([], [], color=style.GREY, linewidth=0.5, label=f"{n_faint:,} weaker"))
    axes.figure.legend(handles=key, loc="outside lower center", ncols=6, columnspacing=1.2)
