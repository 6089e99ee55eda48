"""Panels whose links and lags are known."""

import numpy as np
from scipy.signal import lfilter

import specshrink_edu as ss

NOISES = ["white", "red", "heavy tails", "shared volatility", "variance break"]


def noise(kind, rng, n_times, p):
    e = rng.standard_t(3, (n_times, p)) if kind == "heavy tails" else rng.normal(size=(n_times, p))
    if kind == "shared volatility":
        e *= np.exp(lfilter([0.2], [1, -0.95], rng.normal(size=n_times)))[:, None]
    if kind == "variance break":
        e[3 * n_times // 4 :] *= 4
    return e


def panel(kind, rng, n_times=512, p=10, pull=0.0):
    """Each series follows the one before it by a step. Only neighbours have a partial link."""
    x = noise(kind, rng, n_times + 100, p)
    for i in range(1, p):
        x[1:, i] += pull * x[:-1, i - 1]
    if kind == "red":
        for i, memory in enumerate(np.linspace(0.8, 0.98, p)):
            x[:, i] = lfilter([1], [1, -memory], x[:, i])
    return x[100:]


def delayed(rng, lag, gain=1.0, n_times=1024, memory=0.0, n_others=0):
    """Series 1 is series 0, later by a lag that need not be whole, plus white noise."""
    n = 2 * n_times
    x = rng.normal(size=(n, 2 + n_others))
    x[:, 0] = lfilter([1], [1, -memory], x[:, 0])
    turn = np.exp(-2j * np.pi * np.fft.rfftfreq(n) * lag)
    x[:, 1] += gain * np.fft.irfft(np.fft.rfft(x[:, 0]) * turn)
    return x[n // 4 : n // 4 + n_times]


def rates(kind, rng, n_runs):
    """Return the shares of null pairs below 0.05, ordinary and partial, and in a chain the shares
    of the links found that are false and of the true links that are found."""
    pairs = np.triu_indices(10, 1)
    true, runs = pairs[1] - pairs[0] == 1, []
    for _ in range(n_runs):
        unrelated, chain = (
            ss.links(panel(kind, rng), partial=False),
            ss.links(panel(kind, rng, pull=0.5)),
        )
        found = chain.found[pairs]
        nulls = unrelated.p_values[pairs], chain.p_values[pairs][~true]
        false_share = found[~true].sum() / max(1, found.sum())
        runs.append([*(np.mean(each < 0.05) for each in nulls), false_share, found[true].mean()])
    return np.mean(runs, axis=0)
