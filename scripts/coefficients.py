"""Writes the engine's numerical tables. Needs mpmath; run it with `npm run coefficients`."""

from pathlib import Path

import mpmath as mp

mp.mp.dps = 130
ASSEMBLY = Path(__file__).resolve().parent.parent / "assembly"
HEADER = "// Written by scripts/coefficients.py. Do not edit.\n"


def gauss_rule(moments, size):
    """Nodes and weights from 2 * size + 1 moments, by the Golub-Welsch algorithm."""
    hankel = mp.matrix([[moments[i + j] for j in range(size + 1)] for i in range(size + 1)])
    r = mp.cholesky(hankel).T
    jacobi = mp.zeros(size)
    for j in range(size):
        jacobi[j, j] = r[j, j + 1] / r[j, j] - (r[j - 1, j] / r[j - 1, j - 1] if j else 0)
        if j + 1 < size:
            jacobi[j, j + 1] = jacobi[j + 1, j] = r[j + 1, j + 1] / r[j, j]
    nodes, vectors = mp.eigsy(jacobi)
    return [(nodes[j], moments[0] * vectors[0, j] ** 2) for j in range(size)]


def studentised_minimum_moments(s, count):
    """E U^j. The minimum is mean + (minimum - mean), independent; U is independent of its divisor."""
    step = mp.mpf(1) / 32
    grid = [step * i for i in range(-32 * 30, 32 * 30)]
    mass = [step * s * mp.npdf(z) * mp.ncdf(-z) ** (s - 1) for z in grid]
    minimum = [mp.fsum(w * z**j for z, w in zip(grid, mass)) for j in range(count)]
    half = mp.mpf(s - 1) / 2
    moments = []
    for j in range(count):
        centred = mp.fsum(
            mp.binomial(j, i) * minimum[j - i] * mp.fac2(i - 1) * (-mp.mpf(1) / s) ** (i // 2)
            for i in range(0, j + 1, 2)
        )
        divisor = (4 * half / s) ** (mp.mpf(j) / 2) * mp.gamma(half + mp.mpf(j) / 2) / mp.gamma(half)
        moments.append(centred / divisor)
    return moments


def fit(function, low, high, terms):
    """A near-minimax polynomial, constant term first."""
    return mp.chebyfit(function, [low, high], terms)[::-1]


def scaled_tail(t):
    if t == 1:
        return mp.npdf(0)
    z = 5 * (1 + t) / (1 - t)
    return (z + 5) * mp.ncdf(-z) * mp.exp(z * z / 2)


def layer_area(edge):
    return edge * mp.exp(-edge * edge / 2) + mp.sqrt(2 * mp.pi) * mp.ncdf(-edge)


def ziggurat_edge(layers):
    """By bisection: the tail's start at which the top layer ends exactly at the density's peak."""
    low, high = mp.mpf(3), mp.mpf(5)
    for _ in range(70):
        x = edge = (low + high) / 2
        area = layer_area(edge)
        height = mp.exp(-x * x / 2)
        for _ in range(layers - 1):
            height += area / x
            if height >= 1:
                break
            x = mp.sqrt(-2 * mp.log(height))
        low, high = (edge, high) if height >= 1 else (low, edge)
    return low


def table(name, comment, values):
    body = ", ".join(repr(float(v)) for v in values)
    return f"\n/** {comment} */\nexport const {name}: usize = memory.data<f64>([{body}], 16);\n"


legendre = gauss_rule([mp.mpf(2) / (j + 1) if j % 2 == 0 else 0 for j in range(33)], 16)[8:]
(ASSEMBLY / "math/coefficients.ts").write_text(
    HEADER
    + table("LEGENDRE_NODES", "The positive nodes of the 16-point Gauss-Legendre rule.", [x for x, _ in legendre])
    + table("LEGENDRE_WEIGHTS", "Their weights.", [w for _, w in legendre])
    + "".join(
        table(
            f"LEGENDRE_DEGREE_{n}",
            f"Weights that give a function's Legendre coefficient of degree {n}.",
            [w * mp.legendre(n, x) * (n + 0.5) for x, w in legendre],
        )
        for n in (14, 15)
    )
    + table(
        "SCALED_NORMAL_TAIL",
        "(z + 5) Φ(−z) exp(z²/2) in powers of (z − 5)/(z + 5).",
        fit(scaled_tail, -1, 1, 24),
    )
)

edge = ziggurat_edge(1024)
(ASSEMBLY / "random/coefficients.ts").write_text(
    HEADER
    + "\n/** Where the tail of a ziggurat of 1024 layers under exp(−x²/2) starts, and each layer's area. */\n"
    + f"export const TAIL_START: f64 = {float(edge)!r};\n"
    + f"export const LAYER_AREA: f64 = {float(layer_area(edge))!r};\n"
)

rules = [pair for s in range(3, 10) for pair in gauss_rule(studentised_minimum_moments(s, 49), 24)]
(ASSEMBLY / "constants/coefficients.ts").write_text(
    HEADER
    + table(
        "MINIMUM_NODES",
        "For s = 3 to 9 in turn, 24 Gauss nodes for the studentised minimum U of s normals.",
        [x for x, _ in rules],
    )
    + table("MINIMUM_WEIGHTS", "Their weights.", [w for _, w in rules])
)
