"""The static figure of lesson 05."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..estimation.estimators import ddmse
from ..simulation.models import paper_model
from . import style
from .picture import Picture


@style.course_style()
def beside_the_package(own_ddmse: Callable[..., Any]) -> Picture:
    """Draw a learner's ``(x, span) -> (intensity, matrices)`` over the package's DDMSE."""
    model, span = paper_model(), 19
    x = model.simulate(256, rng=1)
    package = ddmse(x, span, detrend=None)
    intensity, matrices = (np.asarray(part) for part in own_ddmse(x, span))
    omega = package.frequencies
    picture = Picture(
        alt="Your intensity and your estimate of the first series' spectrum, as rings, over the "
        "package's, as lines. The true spectrum is drawn for comparison."
    )
    left, right = picture.subplots(1, 2)
    right.plot(omega, model.spectrum(omega)[:, 0, 0].real, **style.line("truth", linewidth=1))
    pairs = [(package.intensity, intensity), (package.matrix[:, 0, 0], matrices[:, 0, 0])]
    for axes, (theirs, yours) in zip((left, right), pairs, strict=True):
        style.radian_axis(axes)
        axes.plot(omega, np.asarray(theirs).real, **style.line("empirical", label="ss.ddmse"))
        axes.plot(omega, yours.real, "o", color=style.BLACK, mfc="none", mew=0.6, label="yours")
    left.set(title=f"Intensity (T = {len(x)}, m = {span})", ylabel="intensity", ylim=(0, 1.05))
    right.set(title="Spectrum of series 1", ylabel="power", ylim=(0, None))
    picture.legend(*right.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return picture
