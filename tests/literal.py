"""The estimators written out with p × p matrices and loops. Shares no code with the package."""

import numpy as np
import scipy.signal


def sq(a):
    return np.sum(np.abs(a) ** 2)


def estimate(
    x,
    span,
    rule="empirical",
    market="mean",
    n_factors=1,
    residual="white",
    detrend="mean",
    kernel=None,
    taper=0.0,
    fs=2 * np.pi,
):
    """Return (matrices, intensity) at k = 0 .. T//2. rule may be averaged, target or ddsse."""
    n, p = x.shape

    def clean(series):
        if detrend is None:
            return series
        return scipy.signal.detrend(series, axis=0, type={"mean": "constant"}.get(detrend, detrend))

    x = clean(x)
    if not isinstance(market, str):
        factors = clean(np.reshape(market, (n, -1)))
    elif market == "mean":
        factors = x.mean(axis=1, keepdims=True)
    else:
        factors = np.linalg.svd(x, full_matrices=False)[0][:, :n_factors]
    fitted = factors @ np.linalg.lstsq(factors, x, rcond=None)[0]
    levels = np.sum((x - fitted) ** 2, axis=0) / (fs * n)

    h = np.ones(n)
    for t in range(int(n * taper)):
        h[t] = h[n - 1 - t] = np.sin(np.pi * (2 * t + 1) / (4 * int(n * taper))) ** 2
    h /= np.sqrt(np.mean(h**2))
    waves = np.exp(-2j * np.pi * (np.outer(np.arange(n), np.arange(n)) % n) / n)
    d, u, e = (waves @ (h[:, None] * y) / np.sqrt(fs * n) for y in (x, fitted, x - fitted))
    overlap = np.abs(waves @ h**2 / n) ** 2

    big_i = np.array([np.outer(v, v.conj()) for v in d])
    big_j = np.array([np.outer(v, v.conj()) for v in u])
    for k in range(n):
        big_j[k] += np.diag(levels if residual == "white" else np.abs(e[k]) ** 2)
        if rule == "ddsse":
            big_j[k] = np.trace(big_i[k]) / p * np.eye(p)

    rows = []
    for k in range(n):
        ks = (k + np.arange(span) - span // 2) % n
        w = np.ones(span) if kernel is None else np.array(kernel, dtype=float)
        w = w * ((ks != 0) | (detrend is None))
        w /= w.sum()
        f0, f1 = np.tensordot(w, big_i[ks], 1), np.tensordot(w, big_j[ks], 1)
        p_ij = np.tensordot(w, np.abs(big_i[ks] - f0) ** 2, 1)
        c = np.tensordot(w, (big_j[ks] - f1).conj() * (big_i[ks] - f0), 1).sum().real
        cross = w @ (u[ks] * d[ks].conj())
        rows.append(
            dict(
                f0=f0, f1=f1, p_ij=p_ij, C=c, G=sq(f1 - f0), w=w, ks=ks,
                r_ij=np.outer(cross, cross.conj()).real,
                s=w @ overlap[np.abs(np.subtract.outer(range(span), range(span)))] @ w,
            )
        )  # fmt: skip

    matrices, intensity = [], []
    for k, row in enumerate(rows[: n // 2 + 1]):
        s, big_p, r = row["s"], row["p_ij"].sum(), row["r_ij"]
        if rule in ("averaged", "target"):
            z = float(rule == "target")
        elif rule == "ddsse":
            z = s * big_p / row["G"]
        elif rule == "printed":
            z = s * (big_p - 2 * (r.sum() - np.trace(r) + np.trace(row["p_ij"]))) / row["G"]
        elif rule == "corrected":
            z = s * (big_p - r.sum()) / row["G"]
        elif rule == "empirical":
            z = s / (1 - s) * (big_p - row["C"]) / row["G"]
        elif rule == "pooled":
            reach = 3 * span // 2
            pool = rows if 3 * span > n else [rows[j % n] for j in range(k - reach, k + reach + 1)]
            z = s / (1 - s) * sum(o["p_ij"].sum() - o["C"] for o in pool)
            z /= sum(o["G"] for o in pool)
        else:
            z = min(rule, key=lambda z, row=row: leave_one_out(z, row, d))
        z = z if rule == "printed" else np.clip(z, 0, 1)
        matrices.append(z * row["f1"] + (1 - z) * row["f0"])
        intensity.append(z)
    return np.array(matrices), np.array(intensity)


def leave_one_out(z, row, d):
    """The Whittle loss of a window; estimate minimises it when its rule is a grid of z."""
    total = 0.0
    for w, k in zip(row["w"], row["ks"], strict=True):
        others = (row["f0"] - w * np.outer(d[k], d[k].conj())) / (1 - w)
        f = z * row["f1"] + (1 - z) * others
        total += w * (np.linalg.slogdet(f)[1] + (d[k].conj() @ np.linalg.solve(f, d[k])).real)
    return total


def panel(seed, n_times=48, n_series=4):
    """Correlated series with lags, unequal scales and non-zero means."""
    rng = np.random.default_rng(seed)
    e = rng.standard_normal((n_times + 1, n_series))
    mixed = e[1:] + 0.7 * e[:-1] @ rng.standard_normal((n_series, n_series)) / np.sqrt(n_series)
    common = rng.standard_normal((n_times, 1)) * rng.uniform(0.3, 1.5, n_series)
    return (mixed + common) * rng.uniform(0.5, 2, n_series) + rng.standard_normal(n_series)
