"""Answers to the assignment, from its wording alone. Each is the source of a notebook's cell.

The first four use NumPy only, so they also check the keys independently.
"""

COMPUTED = {
    "eigenvalues": """
y = x.to_numpy()
T, p = y.shape
d = np.fft.fft(y, axis=0) / np.sqrt(2 * np.pi * T)

def ordinates(m):
    near = d[100 - m // 2 : 101 + m // 2]
    return near[:, :, None] * near[:, None, :].conj()

average = ordinates(5).mean(axis=0)
eigenvalues = np.linalg.eigvalsh(average)[-np.linalg.matrix_rank(average) :]
""",
    "slopes": """
market = y.mean(axis=1)
slopes = market @ y / (market @ market)
""",
    "intensity": """
def blend(m):
    I = ordinates(m)
    J = I.mean(axis=(1, 2))[:, None, None] * np.outer(slopes, slopes)
    D = np.diag(np.var(y - np.outer(market, slopes), axis=0)) / (2 * np.pi)
    f0, f1 = I.mean(axis=0), J.mean(axis=0) + D
    P, C = np.sum(abs(I - f0) ** 2) / m, np.sum((J - J.mean(axis=0)) * (I - f0)).real / m
    z = np.clip((P - C) / ((m - 1) * np.sum(abs(f1 - f0) ** 2)), 0, 1)
    return z, f0, z * f1 + (1 - z) * f0

intensity = blend(41)[0]
""",
    "conditions": "conditions = [np.linalg.cond(f) for f in blend(11)[1:]]",
}


def found_out(estimator, span):
    """Return answers that are all read from one estimate."""
    return {
        "period": f"""
estimate = ss.{estimator}(x, {span}, fs=1)
top = estimate.power().sum(axis=1).argmax()
period = 1 / estimate.frequencies[top]
""",
        "contrary": """
at_the_peak = estimate.at(1 / period)
contrary = x.columns[np.cos(np.angle(at_the_peak)).sum(axis=0).argmin()]
""",
        "links": """
ties = np.triu(estimate.partial_coherence().mean(axis=0), 1)
pairs = np.transpose(np.unravel_index(ties.argsort(axis=None)[-4:], ties.shape))
links = [(x.columns[i], x.columns[j]) for i, j in pairs]
""",
        "lead": """
turns, lags = np.exp(1j * estimate.phase()), np.arange(1, 13)
probes = np.exp(-2j * np.pi * np.outer(lags, estimate.frequencies))
fits = {(i, j): (probes @ turns[:, i, j]).real for i, j in [*pairs, *pairs[:, ::-1]]}
i, j = max(fits, key=lambda pair: fits[pair].max())
lead = x.columns[i], x.columns[j], lags[fits[i, j].argmax()]
""",
    }


# The last two again, by lesson 07's test, which has no span.
TESTED = {
    "links": """
strongest = ss.links(x).to_frame().head(4)
links = list(zip(strongest["first"], strongest["second"]))
""",
    "lead": """
row = strongest.loc[strongest["lag"].idxmax()]
lead = row["leader"], ({row["first"], row["second"]} - {row["leader"]}).pop(), round(row["lag"])
""",
}
