"""Writes comparisons.json with SciPy: melded limits, and Tukey's and Dunnett's constants."""

import json
from pathlib import Path

import numpy as np
from scipy import integrate, optimize, special, stats


def expectation(a: float, b: float, f, kinks: list[float]) -> float:
    """The mean of f(Beta(a, b)), as an integral over the variable's normal score."""
    if a == 0 or b == 0:
        return f(float(b == 0))

    def at(z: float) -> float:
        x = special.betaincinv(a, b, special.ndtr(z)) if z < 0 else special.betainccinv(a, b, special.ndtr(-z))
        return f(x) * np.exp(-z * z / 2) / np.sqrt(2 * np.pi)

    scores = [special.ndtri(special.betainc(a, b, x)) for x in kinks if 0 < x < 1]
    points = [z for z in scores if abs(z) < 8]
    return integrate.quad(at, -8, 8, points=points or None, epsabs=1e-14, epsrel=1e-9, limit=300)[0]


def cdf(a: float, b: float, x: float) -> float:
    return float(x >= 0) if a == 0 else special.betainc(a, b, min(1, max(0, x)))


def landmarks(a: float, b: float) -> list[float]:
    return [0, 1] + ([special.betaincinv(a, b, p) for p in (1e-9, 0.5, 1 - 1e-9)] if a > 0 else [])


def quantile(chance, beta: float) -> float:
    return -1 if chance(-1) >= beta else optimize.brentq(lambda d: chance(d) - beta, -1, 1, xtol=1e-18, rtol=1e-11)


def independent(s1: int, n1: int, s2: int, n2: int, beta: float) -> float:
    a, b = s1, n1 - s1 + 1
    marks = landmarks(a, b)
    return quantile(lambda d: expectation(s2 + 1, n2 - s2, lambda u: cdf(a, b, d + u), [x - d for x in marks]), beta)


def paired(x: int, y: int, n: int, beta: float) -> float:
    m = x + y
    law = (m, n - m + 1) if cdf(x, y + 1, 0.5) < beta else (m + 1, n - m)
    marks = [2 * v - 1 for v in landmarks(x, y + 1) if v != 0.5]
    return quantile(lambda d: expectation(*law, lambda t: cdf(x, y + 1, (1 + d / t) / 2), [d / v for v in marks]), beta)


def dunnett(k: int, nu: int, alpha: float) -> float:
    z, weights = np.polynomial.hermite_e.hermegauss(200)

    def hit(d: float) -> float:
        given = lambda s: weights @ special.ndtr(z + np.sqrt(2) * d * s) ** (k - 1) / np.sqrt(2 * np.pi)
        return stats.chi(nu, scale=nu**-0.5).expect(given)

    return optimize.brentq(lambda d: hit(d) - (1 - alpha), 0.1, 40)


COUNTS = [
    (7, 20, 1, 15), (0, 1, 0, 1), (1, 1, 0, 1), (0, 5, 5, 5), (3, 3, 2, 40), (1, 2, 500, 10**5), (0, 1000, 4, 900),
    (180, 1800, 234, 1800), (999, 2000, 1001, 2000), (1001, 10**6, 1100, 10**6), (9990, 10**4, 97, 100),
    (10**6, 10**7, 1001500, 10**7), (3, 10**12, 12, 10**12),
]
PAIRS = [(39, 14, 200), (0, 0, 10), (5, 0, 5), (6, 0, 1000), (1, 1, 2), (3, 9, 12), (500, 0, 2000), (1100, 1010, 9000), (0, 1, 30)]
ERRORS = [0.025, 1e-6]

table = {
    "independent": [
        {"counts": c, "error": e, "limits": [independent(*c, e), -independent(*c[2:], *c[:2], e)]} for c in COUNTS for e in ERRORS
    ],
    "paired": [
        {"pairs": [x, y, n], "error": e, "limits": [paired(x, y, n, e), -paired(y, x, n, e)]} for x, y, n in PAIRS for e in ERRORS
    ],
    "studentised": [
        {"k": k, "nu": nu, "tukey": stats.studentized_range.ppf(0.95, k, nu), "dunnett": dunnett(k, nu, 0.05)}
        for k, nu in [(3, 3), (4, 16), (20, 40), (20, 38), (100, 900)]
    ],
}
Path(__file__).with_suffix(".json").write_text(json.dumps(table) + "\n")
