"""Explorers for lesson 03: shrinkage targets."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from ..estimation.checks import Complexes, Floats
from ..estimation.estimators import averaged_periodogram, factor_target
from ..plots import style
from ..simulation.models import Factor, FactorModel
from .base import Explorer
from .controls import Button, Choice, Slider
from .samples import wide_model

__all__ = ["Blend", "BlendAndRidge", "TargetFit"]

_P = 12
_INTENSITIES = np.arange(21) / 20
_Z = Slider("Intensity z", _INTENSITIES.tolist(), 0.5, "{:.2f}")
_BLEND = {"label": "blend", "color": style.PURPLE, "linestyle": ":", "marker": "D"}
_RIDGE = {"label": "ridge", "color": style.VERMILION, "linestyle": "-.", "marker": "x"}


# Twelve series that all follow one source. The first six also share another, and so do the last.
_SECTORS = FactorModel(
    np.c_[np.full(_P, 0.6), np.repeat(0.85 * np.eye(2), 6, axis=0)], [Factor()] * 3, 1.0
)


@lru_cache(maxsize=16)
def _ingredients(seed: int, span: int) -> list[Complexes]:
    """Return the truth, the average and the target at π/2."""
    x, band = _SECTORS.simulate(1024, rng=seed), (1.57, 1.571)
    fits = [fit(x, span, band=band).matrix[0] for fit in (averaged_periodogram, factor_target)]
    return [_SECTORS.spectrum(np.pi / 2), *fits]


class Blend(Explorer):
    """What do the average, the target and a blend of the two look like, beside the truth?"""

    _controls = {
        "z": Slider("Weight z on the target", _INTENSITIES[::2].tolist(), 0.0, "{:.1f}"),
        "span": Slider("Span m", [5, 9, 15, 31, 61, 121], 31),
        "seed": Button(),
    }
    _height = 3.2
    _OPENING = 20  # a record whose three errors are all near their medians

    def _build(self, figure: Figure) -> None:
        panels = figure.subplots(1, 4)
        self._images, self._errors = [], []
        for axes, title in zip(panels, ["Truth", "Average", "Target", "Blend"], strict=True):
            image = axes.imshow(np.zeros((_P, _P)), vmin=0, vmax=0.36)
            axes.set(title=title, xticks=[], yticks=[], xlabel=" ")
            axes.xaxis.labelpad = 9
            self._images.append(self._live(image))
            below = axes.text(0.5, -0.04, "", ha="center", va="top", transform=axes.transAxes)
            self._errors.append(self._live(below))
        bar = figure.colorbar(image, ax=panels, location="bottom", aspect=50, extend="max", pad=0)
        bar.set_label("modulus of each entry of the 12 × 12 matrix")

    def _update(self, z: float, span: int, seed: int) -> str:
        truth, averaged, target = _ingredients(self._OPENING + seed, span)
        matrices = [truth, averaged, target, (1 - z) * averaged + z * target]
        errors = [np.sum(abs(matrix - truth) ** 2) for matrix in matrices]
        for image, matrix in zip(self._images, matrices, strict=True):
            image.set_data(abs(matrix))
        for text, error in zip(self._errors[1:], errors[1:], strict=True):
            text.set_text(f"squared error {error:.2f}")
        return (
            f"The blend is {1 - z:.0%} average and {z:.0%} target. Its squared error is "
            f"{errors[3]:.2f}, against {errors[1]:.2f} for the average alone and {errors[2]:.2f} "
            "for the target alone."
        )


@lru_cache(maxsize=2)
def _white_ordinates(seed: int) -> Complexes:
    """Return 200 windows of 15 independent ordinates whose spectrum is the identity."""
    return np.random.default_rng(seed).standard_normal((200, 15, 2 * _P)).view(complex) / np.sqrt(2)


@lru_cache(maxsize=64)
def _shrink_to_identity(seed: int, span: int, strength: float) -> tuple[Floats, Floats, Floats]:
    """Return the eigenvalues of f and of one average, and the errors of blend and ridge over z.

    The true mean eigenvalue is 1. The errors are means over all the windows, as multiples of
    the average's error.
    """
    model = wide_model(_P)
    own = np.diag(model.noise_variance / (2 * np.pi))
    f = own + strength**2 * (model.spectrum(np.pi / 4).real - own)
    f /= f.diagonal().mean()
    d = _white_ordinates(seed)[:, :span] @ np.linalg.cholesky(f).T
    averaged = d.mT @ d.conj() / span
    level = np.einsum("rii->r", averaged).real[:, None, None] / _P * np.eye(_P)
    miss, errors = averaged - f, []
    for step in (level - averaged, level):
        # ‖miss + z step‖² is a quadratic in z.
        terms = [np.vdot(step, step).real, 2 * np.vdot(miss, step).real, np.vdot(miss, miss).real]
        errors.append(np.polyval(terms, _INTENSITIES) / terms[-1])
    true, sample = np.linalg.eigvalsh([f, averaged[0]])[:, ::-1]
    return true, np.where(sample > 1e-12, sample, 0), np.array(errors)


class BlendAndRidge(Explorer):
    """What do a blend with the identity and a ridge do to the eigenvalues, and to the error?"""

    _controls = {
        "z": _Z,
        "span": Slider("Span m", range(3, 16, 2), 7),
        "strength": Slider("Strength of shared sources", [k / 10 for k in range(11)], 0.3),
        "seed": Button(),
    }
    _height = 3.3

    def _build(self, figure: Figure) -> None:
        left, right = figure.subplots(1, 2, width_ratios=[1.3, 1])
        for axes, top in ((left, 64), (right, 16)):
            axes.set_yscale("symlog", linthresh=2, linscale=2.5, base=2)
            ticks = [tick for tick in (0, 0.5, 1, 1.5, 2, 4, 16, 64) if tick <= top]
            axes.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
            axes.set_ylim(-0.1, top)
            axes.minorticks_off()
            axes.axhspan(2, top, color="0.95")
            axes.text(0.3, 0.93, "log scale above 2", color="0.35", transform=axes.transAxes)
        left.set(title="Eigenvalues in one record", xlabel="place, largest first")
        left.set(xlim=(0.5, _P + 0.5), xticks=[1, 4, 8, 12], ylabel="eigenvalue ÷ true mean")
        looks = [style.line("truth"), style.marked("averaged"), _BLEND, _RIDGE]
        self._eigenvalues = [self._line(left, **look) for look in looks]
        right.set(title="Mean squared error, 200 records", xlabel="intensity z")
        right.set(xlim=(-0.03, 1.03), ylabel="error ÷ error of the average")
        right.axhline(1, **style.line("averaged", linewidth=1))
        self._errors = [self._line(right, **look, ms=7) for look in (_BLEND, _RIDGE)]
        figure.legend(handles=self._eigenvalues, loc="outside upper center", ncols=4)

    def _update(self, z: float, span: int, strength: float, seed: int) -> str:
        true, sample, errors = _shrink_to_identity(seed, span, strength)
        blend, ridge = (1 - z) * sample + z * sample.mean(), sample + z * sample.mean()
        for curve, values in zip(self._eigenvalues, (true, sample, blend, ridge), strict=True):
            curve.set_data(np.arange(1, _P + 1), values)
        at = round(20 * z)
        for curve, error in zip(self._errors, errors, strict=True):
            curve.set_data(_INTENSITIES, error)
            curve.set_markevery([at])
        conditions = [f"{v[0] / v[-1]:.1f}" if v[-1] else "∞" for v in (true, sample, blend, ridge)]
        return (
            "Condition numbers: true {}, averaged {}, blend {}, ridge {}. ".format(*conditions)
            + f"At z = {z:.2f} the blend has {errors[0, at]:.2f} times the average's squared "
            f"error, and the ridge has {errors[1, at]:.2f} times."
        )


_T, _RUNS = 1024, 24
_CENTRES = np.arange(0, _T // 2 + 1, 16)
_OMEGA = 2 * np.pi * _CENTRES / _T


@lru_cache(maxsize=2)
def _sources(seed: int) -> tuple[Floats, Floats]:
    """Return records of the series without source 2, and of sources 1, 2 and an unrelated one."""
    model, rng = wide_model(_P), np.random.default_rng(seed)
    white = rng.standard_normal((3, _RUNS, _T + 2))
    sources = white[:, :, 2:].copy()
    sources[0] += model.factors[0].ma[1] * white[0, :, :-2]
    noise = rng.standard_normal((_RUNS, _P, _T)) * np.sqrt(model.noise_variance)[:, None]
    return noise + model.loadings[:, :1] * sources[0][:, None], sources


def _windows(series: Floats, span: int) -> Complexes:
    """Return the DFT of each row in the window around each centre; shape (..., centres, span)."""
    k = _CENTRES[:, None] + np.arange(span) - span // 2
    folded = np.minimum(abs(k), _T - k)
    d = np.fft.rfft(series / np.sqrt(2 * np.pi * _T)).take(folded, axis=-1)
    return np.conjugate(d, out=d, where=folded != k)


@lru_cache(maxsize=2)
def _records(seed: int, sd: float) -> Floats:
    """Return the records, with series in rows; shape (runs, p, T)."""
    rest, sources = _sources(seed)
    return rest + sd * wide_model(_P).loadings[:, 1:] * sources[1][:, None]


@lru_cache(maxsize=4)
def _averages(seed: int, sd: float, span: int) -> Complexes:
    """Return the averaged periodogram of every record; shape (runs, centres, p, p)."""
    d = _windows(_records(seed, sd), span).swapaxes(1, 2)
    return d @ d.conj().mT / span


@lru_cache(maxsize=4)
def _targets(seed: int, sd: float, span: int, market: str) -> Floats:
    """Return the factor target of every record; shape (runs, centres, p, p)."""
    x, sources = _records(seed, sd), _sources(seed)[1]
    if market == "pc":
        x0: Floats = (np.linalg.eigh(x @ x.mT)[1][:, None, :, -1] @ x)[:, 0]
    else:
        x0 = x.mean(axis=1) if market == "mean" else sources[0 if market == "source" else 2]
    products = np.vecdot(x, x0[:, None])
    b = products / np.vecdot(x0, x0)[:, None]
    levels = (np.vecdot(x, x) - b * products) / (2 * np.pi * _T)
    power = np.mean(abs(_windows(x0, span)) ** 2, axis=-1)
    common = np.einsum("rk,ri,rj->rkij", power, b, b)
    return common + (levels[:, :, None] * np.eye(_P))[:, None]


def _error_parts(estimates: NDArray[Any], f: Complexes) -> tuple[float, float]:
    """Return the variance and squared bias over the records, as means over frequency."""
    mean = estimates.mean(axis=0)
    spread, miss = estimates - mean, mean - f
    variance = np.vdot(spread, spread).real / (_RUNS - 1)
    # The mean of a few records is itself noisy, which would pass for bias.
    bias = max(np.vdot(miss, miss).real - variance / _RUNS, 0)
    return variance / len(f), bias / len(f)


def _errors(seed: int, sd: float, span: int, market: str, z: float) -> Floats:
    """Return rows of variance and squared bias for the average, the blend and the target."""
    f = wide_model(_P, sd).spectrum(_OMEGA)
    f0, f1 = _averages(seed, sd, span), _targets(seed, sd, span, market)
    return np.array([_error_parts(each, f) for each in (f0, z * f1 + (1 - z) * f0, f1)])


def _coherence(f: NDArray[Any]) -> Floats:
    """Return the squared coherence of series 2 and 4."""
    return abs(f[..., 1, 3]) ** 2 / (f[..., 1, 1] * f[..., 3, 3]).real


class TargetFit(Explorer):
    """How wrong is the factor target, and how steady?"""

    _controls = {
        "sd": Slider("Size of source 2 (s.d.)", [k / 4 for k in range(9)], 1.0),
        "market": Choice(
            "Market",
            {
                "mean of the series": "mean",
                "first principal component": "pc",
                "source 1 itself": "source",
                "unrelated noise": "noise",
            },
            "mean",
        ),
        "span": Slider("Span m", [3, 5, 7, 11, 19, 31, 45, 61], 19),
        "z": _Z,
        "seed": Button("New records"),
    }
    _height = 3.3
    _SHOWN = 5

    def _build(self, figure: Figure) -> None:
        *panels, bars = figure.subplots(1, 3, width_ratios=[1, 1, 0.8])
        self._curves, self._truths = [], []
        for axes, name in zip(panels, ("averaged", "target"), strict=True):
            style.radian_axis(axes)
            look = style.line(name, linestyle="-", linewidth=0.8)
            axes.set(title=f"{look['label'].capitalize()}, {self._SHOWN} records")
            axes.set(xlabel="frequency ω", ylim=(-0.03, 1))
            self._curves.append(self._line(axes, **look))
            self._truths.append(self._line(axes, **style.line("truth")))
        panels[0].set_ylabel("squared coherence, series 2 and 4")
        panels[1].tick_params(labelleft=False)
        bars.set(title="Error of the matrix", ylabel="share of the tallest", ylim=(0, 1))
        names = ["averaged", "blend", "target"]
        self._variances = bars.bar(names, 0, color=style.SKY, label="variance")
        self._biases = bars.bar(names, 0, color=style.VERMILION, label="squared bias")
        for bar in (*self._variances, *self._biases):
            self._live(bar)
        handles = [self._truths[0], self._variances, self._biases]
        figure.legend(handles=handles, loc="outside upper center", ncols=3)

    def _update(self, sd: float, market: str, span: int, z: float, seed: int) -> str:
        f = wide_model(_P, sd).spectrum(_OMEGA)
        f0, f1 = _averages(seed, sd, span), _targets(seed, sd, span, market)
        for curve, truth, estimates in zip(self._curves, self._truths, (f0, f1), strict=True):
            # One line, broken by NaN between records, draws faster than several.
            values = np.c_[_coherence(estimates[: self._SHOWN]), np.full(self._SHOWN, np.nan)]
            curve.set_data(np.tile([*_OMEGA, np.nan], self._SHOWN), values.ravel())
            truth.set_data(_OMEGA, _coherence(f))
        parts = _errors(seed, sd, span, market, z)
        totals = parts.sum(axis=1)
        for low, high, part in zip(self._variances, self._biases, parts, strict=True):
            variance, bias = part / totals.max()
            low.set_height(variance)
            high.set(y=variance, height=bias)
        return (
            f"Over {_RUNS} records the target has {totals[2] / totals[0]:.2f} times the average's "
            f"squared error, and {parts[2, 1] / totals[2]:.0%} of that is bias. "
            f"The blend with z = {z:.2f} has {totals[1] / totals[0]:.2f} times."
        )
