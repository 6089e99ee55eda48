"""The stacked estimator and the test of links, written out with loops. Shares no code with them."""

import numpy as np
import scipy.ndimage
import scipy.stats

NAMES = ["average", "one factor", "lagged factors", "fixed axes", "wide coherency"]


def mean_outer(rows):
    return rows.T @ rows.conj() / len(rows)


def ingredients(d, kept, span, at):
    """Return the five ingredients at some Fourier indices, from the kept ordinates alone."""
    n, p = d.shape

    def window(k, width):
        members = np.arange(k - width // 2, k + width // 2 + 1) % n if width < n else np.arange(n)
        return members[kept[members]]

    a = np.array([np.sqrt(np.mean(abs(d[window(k, span)]) ** 2, axis=0)) for k in range(n)])
    u = d / a
    axes = np.linalg.eigh(mean_outer(u[kept]).real)[1]
    standardised = d / np.sqrt(np.mean(abs(d[kept]) ** 2, axis=0))
    market = standardised @ np.linalg.eigh(mean_outer(standardised[kept]).real)[1][:, -1]
    slopes = (market[kept].conj() @ d[kept]).real / np.sum(abs(market[kept]) ** 2)
    levels = np.mean(abs(d - np.outer(market, slopes))[kept] ** 2, axis=0)

    result = []
    for k in at:
        near, scale = window(k, span), np.outer(a[k], a[k])
        average = mean_outer(d[near])
        target = np.outer(slopes, slopes) * np.mean(abs(market[near]) ** 2) + np.diag(levels)
        values, vectors = np.linalg.eigh(average / scale)
        large = values > (1 + np.sqrt(p / span)) ** 2
        common = vectors[:, large] @ np.diag(values[large]) @ vectors[:, large].conj().T
        lagged = common + np.diag(np.maximum(1 - np.diag(common).real, 0.001))
        fixed = axes @ np.diag(np.mean(abs(u[near] @ axes) ** 2, axis=0)) @ axes.T
        wide = mean_outer(u[window(k, 9 * span)])
        result.append([average, target, scale * lagged, scale * fixed, scale * wide])
    return np.array(result)


def stacked(x, span, fs=2 * np.pi, demean=True):
    """Return the weights, and the matrices at k = 0 .. T//2."""
    n = len(x)
    d = np.fft.fft(x - demean * x.mean(axis=0), axis=0) / np.sqrt(fs * n)
    kept = np.ones(n, bool)
    kept[0] = not demean
    scored, built = [], []
    for first in range(5):
        fold = np.arange(1, (n + 1) // 2)[first::5]
        rest = kept.copy()
        rest[fold] = rest[n - fold] = False
        if len(fold) > 24:
            fold = fold[np.linspace(0, len(fold) - 1, 24).round().astype(int)]
        scored.extend(d[fold])
        built.extend(ingredients(d, rest, span, fold))
    w = np.full(5, 0.2)
    for _ in range(25):
        above, below = np.zeros(5), np.zeros(5)
        for ordinate, f in zip(scored, built, strict=True):
            inverse = np.linalg.inv(np.tensordot(w, f, 1))
            z = inverse @ ordinate
            above += (f @ z @ z.conj()).real
            below += np.einsum("ab,jba->j", inverse, f).real
        w = w * above / below
    return w, np.einsum("j,kjab->kab", w, ingredients(d, kept, span, range(n // 2 + 1)))


def p_values(x, partial, band=(0, np.pi)):
    """Return the p-value of every pair, with the band in radians."""
    x = x - x.mean(axis=0)
    n, p = len(x) - 4, x.shape[1]
    e = np.empty((n, p))
    for i in range(p):
        past = np.column_stack([x[4 - lag : -lag, i] for lag in (1, 2, 3, 4)])
        e[:, i] = x[4:, i] - past @ np.linalg.solve(past.T @ past, past.T @ x[4:, i])
    loudness = np.mean((e / e.std(axis=0)) ** 2, axis=1)
    d = np.fft.fft(e / np.sqrt(scipy.ndimage.uniform_filter1d(loudness, 11))[:, None], axis=0)
    inside = [k for k in range(1, (n + 1) // 2) if band[0] <= 2 * np.pi * k / n <= band[1]]
    q = p if partial else 2
    blocks = np.array_split(inside, len(inside) // (p + 12 if partial else 12))
    result = np.ones((p, p))
    for i, j in zip(*np.nonzero(~np.eye(p, dtype=bool)), strict=True):
        total = 0
        for block in blocks:
            g = np.linalg.inv(mean_outer(d[block])) if partial else mean_outer(d[block])
            squared = abs(g[i, j]) ** 2 / (g[i, i] * g[j, j]).real
            total -= 2 * scipy.stats.beta.logsf(squared, 1, len(block) - q + 1)
        result[i, j] = scipy.stats.chi2.sf(total, 2 * len(blocks))
    return result
