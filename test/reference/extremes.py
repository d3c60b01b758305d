"""Writes extremes.json, by methods unlike the engine's. Needs mpmath and SciPy."""

import json
from pathlib import Path

import mpmath as mp
import numpy as np
from scipy import integrate, optimize, special, stats

mp.mp.dps = 40


def student_tail(t, nu):
    return mp.betainc(mp.mpf(nu) / 2, 0.5, 0, nu / (nu + mp.mpf(t) ** 2), regularized=True) / 2


def dudewicz_dalal(k, n0, confidence):
    """Integrates over the largest rival, where the engine integrates over the best."""
    nu, rivals = n0 - 1, k - 1
    sign = 1 if confidence > 0.5 else -1

    def rarer(h):
        def integrand(y):
            tail = -np.expm1(-np.exp(-y) / rivals)
            largest = stats.t.isf(tail, nu) if tail < 0.5 else stats.t.ppf(np.exp(-np.exp(-y) / rivals), nu)
            for _ in range(3):
                largest += (special.stdtr(nu, -largest) - tail) / stats.t.pdf(largest, nu) if tail < 0.5 else 0
            return special.stdtr(nu, sign * (largest - h)) * np.exp(-y - np.exp(-y))

        step = -np.log(-rivals * np.log1p(-special.stdtr(nu, -h)))
        cuts = {-4.5, 60, *range(-4, 60, 2), *(step + d * 10.0**-e for e in range(0, 12) for d in (-1, 1))}
        cuts = sorted(y for y in cuts if -4.5 <= y <= 60)
        return sum(integrate.quad(integrand, a, b, epsabs=0, epsrel=1e-11)[0] for a, b in zip(cuts, cuts[1:]))

    target = min(confidence, 1 - confidence)
    return float(np.exp(optimize.brentq(lambda u: np.log(max(rarer(np.exp(u)), 1e-300) / target), -6, 25, xtol=1e-12)))


def rinott(k, n0, confidence):
    """A dense product rule in the logarithms of both chi-squared variables."""
    nu = n0 - 1
    y = np.linspace(-14 / np.sqrt(nu) - 130 / nu, np.log1p(14 / np.sqrt(nu) + 90 / nu), 9000 if nu < 3 else 2500)
    weight = np.exp(nu / 2 * (y - np.expm1(y)))
    weight /= weight.sum()
    inner = weight[::3] / weight[::3].sum()
    scale = 1 / np.sqrt(np.exp(-y)[:, None] + np.exp(-y[::3])[None, :])

    def excess(u):
        log_hit = (k - 1) * np.log1p(-special.ndtr(-np.exp(u) * scale) @ inner)
        rarer = weight @ (-np.expm1(log_hit) if confidence > 0.5 else np.exp(log_hit))
        return np.log(max(rarer, 1e-300) / min(confidence, 1 - confidence))

    return float(np.exp(optimize.brentq(excess, -3, 38, xtol=1e-12)))


levels = [(k, n0, p) for k in (3, 10**7) for n0 in (3, 12, 10**4) for p in (1.5 / k, 1 - 1e-9)]
reference = {
    "normalTail": [[z, float(mp.ncdf(-z))] for z in [x / 8 + 0.01 for x in range(-40, 288, 7)]],
    "normalLogCdf": [[z, float(mp.log1p(-mp.ncdf(-z)) if z > 0 else mp.log(mp.ncdf(z)))] for z in (-200, -30, -3, -0.1, 0.5, 6, 20)],
    "studentTail": [[t, nu, float(student_tail(t, nu))] for nu in (1, 2, 2.5, 9, 100, 3999, 4000, 9999) for t in (0.01, 1, 1.7, 1.8, 5, 25)],
    "logGamma": [[x, float(mp.loggamma(x))] for x in (0.5, 1.2317, 7, 15.9, 16)],
    "digamma": [[x, float(mp.digamma(x))] for x in (0.5, 1, 7, 15.9, 1000)],
    "varianceRatioQuantile": [[nu, p, stats.chi2.ppf(p, nu) / nu] for nu in (4, 19, 5000) for p in (0.05, 0.95)],
    "dudewiczDalalConstant": [{"k": k, "n0": n0, "confidence": p, "value": dudewicz_dalal(k, n0, p)} for k, n0, p in levels],
    "rinottConstant": [
        {"k": k, "n0": n0, "confidence": p, "value": rinott(k, n0, p)}
        for k, n0, p in [*levels, (10**7, 2, 1.5e-7), (10**7, 2, 1 - 1e-9)]
    ],
}
body = ",\n".join(f"{json.dumps(name)}: {json.dumps(rows)}" for name, rows in reference.items())
Path(__file__).with_suffix(".json").write_text("{\n" + body + "\n}\n")
