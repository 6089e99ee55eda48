"""Exercises for lesson 02: the averaged periodogram."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..estimation.checks import Complexes
from .checker import Exercise
from .lesson01 import my_periodogram

__all__ = ["average", "best_span", "smallest_span"]


def _periodograms(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    cases = [((16, 3), 5), ((25, 2), 3), ((12, 4), 7)]
    return [(my_periodogram(rng.standard_normal(shape) + 0.5), m) for shape, m in cases]


def _panel_sizes(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    even = 2 * int(rng.integers(5, 40))
    return [(p, removed) for p in (5, 4, 1, even, even + 7) for removed in (False, True)]


def _curvatures(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    cases = [(-200, 1024), (-15, 500), (6, 4096)]
    return [(rng.uniform(1.5, 4), bend * rng.uniform(1, 2), T) for bend, T in cases]


def my_average(ordinates: Complexes, m: int) -> Complexes:
    T, h = len(ordinates), (m - 1) // 2
    windows = (np.arange(T)[:, None] + np.arange(-h, h + 1)) % T
    return ordinates[windows].mean(axis=1)


def _mean_over(ordinates: Complexes, offsets: Iterable[int]) -> Complexes:
    return np.mean([np.roll(ordinates, -offset, axis=0) for offset in offsets], axis=0)


def _cut_short(ordinates: Complexes, m: int, divide_by_span: bool = False) -> Complexes:
    windows = [ordinates[max(k - m // 2, 0) : k + m // 2 + 1] for k in range(len(ordinates))]
    return np.array([each.sum(axis=0) / (m if divide_by_span else len(each)) for each in windows])


average = Exercise(
    "average",
    my_average,
    reason="Row `k` of `windows` lists the `m` indices round `k`, and `% T` wraps them round the "
    "circle. Indexing gives an array of shape `(T, m, p, p)`, and we average over its second axis.",
    hints=[
        "The window runs from `k - h` to `k + h`, both included, and may wrap round.",
        "A slice cannot wrap round, but an array of indices can: `(k + np.arange(-h, h + 1)) % T`.",
        "`ordinates[window].mean(axis=0)` is the estimate at `k`.",
    ],
    inputs=_periodograms,
    mistakes={
        "That is the sum over the window. Divide it by m.": lambda a, m: my_average(a, m) * m,
        "The window is one-sided: it starts at k, which would shift every peak. Centre it on k.": (
            lambda a, m: _mean_over(a, range(m))
        ),
        "The window is one-sided: it ends at k, which would shift every peak. Centre it on k.": (
            lambda a, m: _mean_over(a, range(1 - m, 1))
        ),
        "The window has 2m + 1 ordinates. The span m is its whole width, so go (m − 1)/2 each "
        "way.": lambda a, m: my_average(a, 2 * m + 1),
        "The window lacks its last ordinate. A range stops before its end, so go up to h + 1.": (
            lambda a, m: _mean_over(a, range(-(m // 2), m // 2))
        ),
        "The window has one ordinate too many on the left. In Python `-m // 2` rounds down, to "
        "−3 for m = 5; write `-(m // 2)`.": lambda a, m: _mean_over(a, range(-m // 2, m // 2 + 1)),
        "You divided by m, but added only m − 1 ordinates. A range stops before its end, so go up "
        "to h + 1.": lambda a, m: _mean_over(a, range(-(m // 2), m // 2)) * (m - 1) / m,
        "You divided by m, but added m + 1 ordinates. In Python `-m // 2` is −3 for m = 5; write "
        "`-(m // 2)`.": lambda a, m: _mean_over(a, range(-m // 2, m // 2 + 1)) * (m + 1) / m,
        "The middle is right, but the windows at the ends are cut short. Wrap them round the "
        "circle with `% T`.": _cut_short,
        "The middle is right, but beyond the ends you have averaged in zeros. Wrap the windows "
        "round the circle with `% T`.": lambda a, m: _cut_short(a, m, divide_by_span=True),
    },
)


def my_smallest_span(p: int, mean_removed: bool) -> int:
    needed = p + 1 if mean_removed else p
    return needed if needed % 2 == 1 else needed + 1


smallest_span = Exercise(
    "smallest_span",
    my_smallest_span,
    reason="Full rank takes $p$ ordinates in every window. If the mean was removed, the windows "
    "that hold frequency zero have only $m - 1$, so $m$ must be at least $p + 1$. Then round up "
    "to an odd number.",
    hints=[
        "The estimate is invertible when its rank is $p$. How many ordinates does that take?",
        "The worst window decides. With the mean removed, it has $m - 1$ useful ordinates.",
        "First find the smallest whole number that will do. If it is even, add 1.",
    ],
    inputs=_panel_sizes,
    mistakes={
        "That is enough ordinates, but a span must be odd.": lambda p, removed: p + removed,
        "Full rank does take p ordinates. Now allow for the one lost with the mean, and make the "
        "span odd.": lambda p, removed: p,
        "That fails next to frequency zero, where removing the mean costs one ordinate.": (
            lambda p, removed: p | 1
        ),
        "That works, but is not always the smallest. If the mean is kept, m = p is enough.": (
            lambda p, removed: (p + 1) | 1
        ),
        "You added the lost ordinate after rounding up to an odd number. Add it first.": (
            lambda p, removed: (p | 1) + removed
        ),
        "When p is even, rounding up to an odd span already pays for the lost ordinate.": (
            lambda p, removed: (p | 1) + 2 * removed
        ),
    },
)


def my_best_span(f: float, f2: float, T: int) -> float:
    return (9 * f**2 * float(T) ** 4 / (np.pi**4 * f2**2)) ** (1 / 5)


best_span = Exercise(
    "best_span",
    my_best_span,
    reason="The error is $f^2/m + B^2 m^4$ with $B = \\pi^2 f'' / (6T^2)$. Its derivative, "
    "$-f^2/m^2 + 4B^2 m^3$, is zero at $m^5 = f^2 / (4B^2)$.",
    hints=[
        "Write the bias as $B m^2$, where $B$ does not depend on $m$. The error is then "
        "$f^2/m + B^2 m^4$.",
        "Set the derivative in $m$ to zero, and solve for $m^5$.",
        "$m^5 = f^2 / (4B^2)$. Now put back $B = \\pi^2 f'' / (6T^2)$.",
    ],
    inputs=_curvatures,
    mistakes={
        "That span makes the squared bias equal to the variance, which is not where their sum is "
        "least. Differentiating m⁴ brings down a 4.": (
            lambda f, f2, T: my_best_span(f, f2, T) * 4 ** (1 / 5)
        ),
        "You added the bias itself to the variance. The mean squared error has its square.": (
            lambda f, f2, T: (3 * f**2 * T**2 / (np.pi**2 * abs(f2))) ** (1 / 3)
        ),
        "The variance is f²/m, not f/m.": lambda f, f2, T: my_best_span(f**0.5, f2, T),
        "That is m⁵. Take its fifth root.": lambda f, f2, T: my_best_span(f, f2, T) ** 5,
        "At a peak f2 is negative, and its fractional powers are complex. Square it before you "
        "take the root.": lambda f, f2, T: complex(3 * f * T**2 / (np.pi**2 * f2)) ** (2 / 5),
        "Return the minimiser as it is, without rounding it to an odd number.": (
            lambda f, f2, T: int(my_best_span(f, f2, T)) | 1
        ),
        "Do not round the minimiser.": lambda f, f2, T: round(my_best_span(f, f2, T)),
    },
    derivation=True,
    tolerance=1e-3,  # allows a constant worked out to a few digits
)
