"""The static figure of lesson 00."""

from __future__ import annotations

import numpy as np

from ..estimation.checks import Complexes
from . import style
from .picture import Picture

__all__ = ["whole_problem"]


@style.course_style()
def whole_problem(
    truth: Complexes, periodogram: Complexes, averaged: Complexes, shrunk: Complexes
) -> Picture:
    """Draw the coherences and eigenvalues of a spectral matrix beside three estimates of it."""
    columns = [
        ("Truth", "truth", truth),
        ("Periodogram", "periodogram", periodogram),
        ("Averaged", "averaged", averaged),
        ("Shrunk", "empirical", shrunk),
    ]
    p, figure = len(truth), Picture(4.35)
    maps, spectra = figure.subplots(2, 4, sharey="row", height_ratios=[1.1, 1])
    places, summaries = np.arange(1, p + 1), []
    true_look = style.marked("truth", linewidth=1, marker="o", ms=2.5)
    for above, below, (title, look, matrix) in zip(maps, spectra, columns, strict=True):
        power = matrix.diagonal().real
        coherence = np.abs(matrix) ** 2 / np.outer(power, power)
        image = above.imshow(coherence, vmin=0, vmax=1, extent=(0.5, p + 0.5, p + 0.5, 0.5))
        above.set(xticks=[1, p], yticks=[1, p], xlabel="series j")
        above.set_title(title, weight="bold")
        below.plot(places, np.linalg.eigvalsh(truth)[::-1], **true_look)
        summary = f"rank {np.linalg.matrix_rank(matrix, rtol=1e-10, hermitian=True)}"
        if look != "truth":
            dots = style.marked(look, linestyle="none", ms=8 if look == "periodogram" else 4)
            below.plot(places, np.linalg.eigvalsh(matrix)[::-1].clip(1e-3), **dots)
            summary += f", error {np.linalg.norm(matrix - truth) / np.linalg.norm(truth):.0%}"
        summaries.append(f"{title}: {summary}.")
        below.set(yscale="log", xticks=[1, p], xlabel="place, largest first")
        below.set_title(f"{title}\n{summary}")
        below.axhspan(5e-4, 2e-3, color="0.92")
        below.minorticks_off()
    maps[0].set_ylabel("series i")
    figure.colorbar(image, ax=maps, label="squared coherence", ticks=[0, 0.5, 1], pad=0.02)
    spectra[0].set_yticks([1e-3, 0.01, 0.1, 1, 10], ["0", "0.01", "0.1", "1", "10"])
    spectra[0].set(ylabel="eigenvalue", ylim=(5e-4, None))
    figure.alt = f"Squared coherences and eigenvalues of {p} series. {' '.join(summaries)}"
    return figure
