"""Exercises for lesson 06: Monte Carlo studies."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from IPython.display import Markdown

from ..estimation.checks import Complexes, Floats
from ..estimation.estimators import averaged_periodogram
from ..simulation.models import paper_model
from ..simulation.study import monte_carlo
from .checker import Exercise
from .compare import Malformed

__all__ = ["ise", "judgement", "paired", "runs_needed"]


def _estimates(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    model, cases = paper_model(), []
    for n_times in (16, 25, 40):
        estimate = averaged_periodogram(model.simulate(n_times, rng), 3)
        cases.append((np.array(estimate.matrix), model.spectrum(estimate.frequencies), n_times))
    return cases


def _errors(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    shared = [rng.gamma(4, 0.1, n_runs) for n_runs in (6, 20, 11)]
    return [tuple(luck + rng.gamma(k, 0.05, len(luck)) for k in (1, 3)) for luck in shared]


def _pilots(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    return [
        (rng.uniform(0.01, 0.05), *rng.uniform(0.1, 0.3, 2), correlation)
        for correlation in (0.9, 0.3, -0.5)
    ]


def my_ise(estimate: Complexes, truth: Complexes, T: int) -> float:
    loss = np.sum(np.abs(estimate - truth) ** 2, axis=(1, 2))
    mirrored = loss[1 : (T + 1) // 2]  # those strictly between 0 and π
    return 2 * np.pi / T * (loss.sum() + mirrored.sum())


def _half(estimate: Complexes, truth: Complexes, T: int) -> float:
    return 2 * np.pi / T * np.sum(np.abs(estimate - truth) ** 2)


ise = Exercise(
    "ise",
    my_ise,
    reason="Each of the $T$ frequencies stands for a strip of width $2\\pi/T$. The one at "
    "$2\\pi - \\omega$ has the same loss as the one at $\\omega$, so those strictly between $0$ "
    "and $\\pi$ count twice. Frequency $\\pi$ is on the grid only when $T$ is even.",
    hints=[
        "First get one loss for each frequency: sum `abs(estimate - truth) ** 2` over axes 1, 2.",
        "List the frequencies round the whole circle for $T = 4$, and then for $T = 5$. Which "
        "have a mirror image other than themselves?",
        "Count `loss[1 : (T + 1) // 2]` a second time, and multiply the total by $2\\pi/T$.",
    ],
    inputs=_estimates,
    mistakes={
        "That covers 0 to π only. Add the mirror images, from π to 2π.": _half,
        "You doubled every frequency, but 0 and π are their own mirror images: count them once.": (
            lambda estimate, truth, T: 2 * _half(estimate, truth, T)
        ),
        "That is right for even T. For odd T the last frequency is below π, and counts twice.": (
            lambda estimate, truth, T: (
                _half(estimate, truth, T) + _half(estimate[1:-1], truth[1:-1], T)
            )
        ),
        "That is right for odd T. For even T the last frequency is π, and counts once.": (
            lambda estimate, truth, T: _half(estimate, truth, T) + _half(estimate[1:], truth[1:], T)
        ),
        "That is the mean over the circle. The integral is 2π times as much.": (
            lambda estimate, truth, T: my_ise(estimate, truth, T) / (2 * np.pi)
        ),
        "That is a bare sum. Multiply it by the spacing of the frequencies, 2π/T.": (
            lambda estimate, truth, T: my_ise(estimate, truth, T) * T / (2 * np.pi)
        ),
        "The imaginary parts are errors too. Square the modulus of each entry.": (
            lambda estimate, truth, T: my_ise(estimate.real, truth.real, T)
        ),
        "The square of a complex number is not its squared modulus. Take `abs` first.": (
            lambda estimate, truth, T: (
                my_ise(estimate.real, truth.real, T) - my_ise(estimate.imag, truth.imag, T)
            )
        ),
    },
)


def my_paired(u: Floats, v: Floats) -> tuple[float, float]:
    differences = u - v
    return differences.mean(), differences.std(ddof=1) / np.sqrt(len(differences))


paired = Exercise(
    "paired",
    my_paired,
    reason="The $M$ differences are independent of one another, so their mean is an ordinary "
    "sample mean. Whatever luck the two estimators share has already been subtracted.",
    hints=[
        "Subtract first, run by run. From then on you have one sample, not two.",
        "The standard error is `std(ddof=1)` of that sample, over the square root of its length.",
    ],
    inputs=_errors,
    mistakes={
        "That standard error is for independent samples. Subtract run by run first, so that the "
        "shared luck cancels.": lambda u, v: (
            np.mean(u - v),
            np.sqrt((u.var(ddof=1) + v.var(ddof=1)) / len(u)),
        ),
        "That is the standard deviation of one difference. Divide it by √M for their mean.": (
            lambda u, v: (np.mean(u - v), np.std(u - v, ddof=1))
        ),
        "Nearly: NumPy divides the variance by M unless told. Pass `ddof=1`, for M − 1.": (
            lambda u, v: (np.mean(u - v), np.std(u - v) / np.sqrt(len(u)))
        ),
        "You divided the standard deviation by M. It is the variance that falls as 1/M.": (
            lambda u, v: (np.mean(u - v), np.std(u - v, ddof=1) / len(u))
        ),
        "The difference has the wrong sign. Take u − v, and keep its sign.": (
            lambda u, v: my_paired(v, u)
        ),
    },
    returns=("difference", "standard_error"),
)


def _contests(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    """Rivals' errors in three settings, with the worst setting's score near 6, −6, 1 and −1."""
    cases = []
    for worst in (6, -6, 1, -1):
        v, luck = rng.gamma(20, 0.05, (3, 25)), 0.02 * rng.standard_normal((3, 25))
        scores = rng.permutation([worst, 12, 20])[:, None] + rng.uniform(-0.5, 0.5, (3, 1))
        gaps = luck - luck.mean(axis=1, keepdims=True) + scores * luck.std(axis=1)[:, None] / 5
        cases.append((0.9 * v - gaps, v))
    return cases


def my_judgement(u: Floats, v: Floats) -> tuple[float, str]:
    gaps = 0.9 * v - u  # the claim says that each row has a positive mean
    scores = gaps.mean(axis=1) / (gaps.std(axis=1, ddof=1) / np.sqrt(gaps.shape[1]))
    lowest = scores.min()
    if abs(lowest) <= 2.58:
        return lowest, "undecided"
    return lowest, "supported" if lowest > 0 else "contradicted"


_VERDICTS = {"supported": 1, "undecided": 0, "contradicted": -1}


def _coded(answer: Any) -> tuple[Any, int]:
    if not isinstance(answer, tuple | list) or len(answer) != 2:
        raise Malformed("Return 2 values: `return lowest, verdict`.")
    verdict = str(answer[1]).strip().lower()
    if verdict not in _VERDICTS:
        raise Malformed('The second value must be "supported", "contradicted" or "undecided".')
    return answer[0], _VERDICTS[verdict]


def _judged(
    u: Floats,
    v: Floats,
    gap: Callable[[Floats, Floats], Floats] = lambda u, v: 0.9 * v - u,
    pick: Callable[[Floats], Any] = np.min,
    ddof: int = 1,
    between: str | None = "undecided",
) -> tuple[float, str]:
    """Judge with one step changed."""
    gaps = gap(u, v)
    score = pick(gaps.mean(axis=1) / gaps.std(axis=1, ddof=ddof) * np.sqrt(gaps.shape[1]))
    by_sign = "supported" if score > 0 else "contradicted"
    return score, by_sign if abs(score) > 2.58 else between or by_sign


def _on_figure_2(judge: Callable[..., Any]) -> Markdown:
    """Apply the learner's function to the runs behind the lesson's Figure 2."""
    studies = [
        monte_carlo(paper_model(sd), 1024, 19, detrend=None, progress=False).errors
        for sd in (0.25, 0.5, 1, 1.5, 2)
    ]
    lines = ["Your verdicts on Figure 2. “At every σ, the DDMSE has over 10 % less error than…”\n"]
    for name, rival in {"averaged": "average", "ddsse": "DDSSE", "target": "target"}.items():
        score, verdict = judge(*(np.array([s[n] for s in studies]) for n in ("empirical", name)))
        lines.append(f"- the {rival}: **{verdict}**, with a lowest score of {score:.1f}")
    return Markdown("\n".join(lines))


judgement = Exercise(
    "judgement",
    my_judgement,
    reason="Over 10 % less means that the mean of $u$ is below 0.9 times the mean of $v$, so "
    "the gap is $0.9\\,v - u$. The claim is about every setting, so the worst one decides.",
    hints=[
        "Write the claim as an inequality between the two MISEs, and move both to one side.",
        "The gaps are `0.9 * v - u`. Each row's score is its mean over its standard error.",
        "Take the lowest of the rows' scores, and compare it with 2.58 and with −2.58.",
    ],
    inputs=_contests,
    mistakes={
        "That judges “u beats v”. The claim is stronger: put the 10 % into the gap.": (
            partial(_judged, gap=lambda u, v: v - u)
        ),
        "That judges “v is 10 % above u”, a weaker claim. Take the 10 % off v.": (
            partial(_judged, gap=lambda u, v: v - 1.1 * u)
        ),
        "Your gap has the wrong sign. It must be positive when the claim is true.": (
            partial(_judged, gap=lambda u, v: u - 0.9 * v)
        ),
        "You pooled the settings, so that good ones hide a bad one. Score each row by itself.": (
            partial(_judged, gap=lambda u, v: (0.9 * v - u).reshape(1, -1))
        ),
        "You took the best setting. A claim about every setting falls with the worst.": (
            partial(_judged, pick=np.max)
        ),
        "Nearly: NumPy divides the variance by M unless told. Pass `ddof=1`, for M − 1.": (
            partial(_judged, ddof=0)
        ),
        "The score is right. But a claim that is not supported need not be contradicted: between "
        "−2.58 and 2.58 it is undecided.": partial(_judged, between="contradicted"),
        "The score is right, but its sign alone settles nothing. Luck can give any score between "
        "−2.58 and 2.58.": partial(_judged, between=None),
    },
    returns=("lowest score", "verdict (1 for supported, 0 for undecided, −1 for contradicted)"),
    measure=_coded,
    picture=_on_figure_2,
)


def my_runs_needed(gap: float, sd_u: float, sd_v: float, r: float) -> float:
    variance = sd_u**2 + sd_v**2 - 2 * r * sd_u * sd_v
    return 2.58**2 * variance / gap**2


runs_needed = Exercise(
    "runs_needed",
    my_runs_needed,
    reason="One difference has variance $s_u^2 + s_v^2 - 2 r s_u s_v$, and the mean of $M$ has "
    "$1/M$ of that. Set $\\delta$ equal to 2.58 times the square root, and solve for $M$.",
    hints=[
        "A covariance is the correlation times both standard deviations.",
        "Write $\\delta = 2.58 \\sqrt{\\operatorname{Var}(u - v) / M}$ and square both sides.",
    ],
    inputs=_pilots,
    mistakes={
        "That is the number for independent samples. The correlation must enter.": (
            lambda gap, sd_u, sd_v, r: my_runs_needed(gap, sd_u, sd_v, 0)
        ),
        "The covariance has the wrong sign: that is the variance of u + v.": (
            lambda gap, sd_u, sd_v, r: my_runs_needed(gap, sd_u, sd_v, -r)
        ),
        "The covariance enters twice: expand the square of a difference.": (
            lambda gap, sd_u, sd_v, r: my_runs_needed(gap, sd_u, sd_v, r / 2)
        ),
        "That is √M. Square it.": lambda gap, sd_u, sd_v, r: np.sqrt(
            my_runs_needed(gap, sd_u, sd_v, r)
        ),
        "That makes the gap one standard error. It must be 2.58 of them.": (
            lambda gap, sd_u, sd_v, r: my_runs_needed(gap, sd_u, sd_v, r) / 2.58**2
        ),
        "When you square both sides, the 2.58 is squared too.": (
            lambda gap, sd_u, sd_v, r: my_runs_needed(gap, sd_u, sd_v, r) / 2.58
        ),
        "r is the correlation. The covariance is r times both standard deviations.": (
            lambda gap, sd_u, sd_v, r: my_runs_needed(gap, sd_u, sd_v, r / (sd_u * sd_v))
        ),
    },
    derivation=True,
    tolerance=4e-3,  # admits the exact quantile, 2.5758
)
