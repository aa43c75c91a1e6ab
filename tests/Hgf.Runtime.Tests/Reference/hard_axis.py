"""Writes hard-axis.json: Gaussian interpolants on long, clustered, falling and far-off axes. Needs mpmath."""
import json
import math
import pathlib
import random

from mpmath import exp, mp, mpf

rng = random.Random(1)


def chebyshev(n):
    return [-math.cos(math.pi * k / (n - 1)) for k in range(n)]


def solve(rows, order):
    """Elimination without exchanges, which suits a positive definite matrix; the right-hand sides follow it."""
    for k in range(order):
        for i in range(k + 1, order):
            factor = rows[k][i] / rows[k][k]
            rows[i][i:] = [a - factor * b for a, b in zip(rows[i][i:], rows[k][i:])]
    solution = [None] * order
    for i in reversed(range(order)):
        solution[i] = [
            (b - mp.fdot((rows[i][j], solution[j][c]) for j in range(i + 1, order))) / rows[i][i]
            for c, b in enumerate(rows[i][order:])
        ]
    return solution


def case(name, nodes, flatness):
    n = len(nodes)
    epsilon = 2 * flatness / abs(nodes[-1] - nodes[0])
    mp.dps = 80 + int(n * (0.6 + max(0, math.log10(n / flatness**2))))
    cells = [0, 1, n // 4, n // 2, 3 * n // 4, n - 2]
    queries = [nodes[k] + rng.uniform(0.2, 0.8) * (nodes[k + 1] - nodes[k]) for k in cells]
    values = [round(rng.uniform(-1, 1), 4) for _ in nodes]
    rows = [[exp(-((mpf(x) - y) * epsilon) ** 2) for y in nodes + queries] for x in nodes]
    weights = list(zip(*solve(rows, n)))
    amplification = max(sum(abs(w) for w in row) for row in weights)
    return {
        "name": f"{name}-{n}-eL{flatness}", "axes": [nodes], "epsilon": [epsilon], "values": values,
        "queries": [[x] for x in queries],
        "gaussian": {"expected": [float(mp.fdot(row, values)) for row in weights],
                     "tolerance": float(f"{1e-12 * float(amplification):.1e}")},
    }


axes = {
    "chebyshev": (chebyshev(100), [0.5, 2, 4, 7, 10, 14, 20, 40]),
    "long-chebyshev": (chebyshev(160), [1, 3, 6, 12, 20, 30]),
    "falling": ([5 - 2 * x for x in chebyshev(56)], [0.3, 1.4, 4, 6.5, 9, 11]),
    "random": (sorted(rng.random() for _ in range(30)), [0.05, 1.4, 3, 6, 12, 40]),
    "more-random": (sorted(rng.random() for _ in range(70)), [1.4, 4, 8, 16, 40]),
    "geometric": ([1.5**k for k in range(20)], [0.1, 1.4, 3, 8, 30, 200]),
    "near-uniform": ([k + rng.uniform(-0.1, 0.1) for k in range(120)], [1, 5, 9, 12, 16, 30]),
    "nanoseconds": ([1.5e18 + 1e9 * x for x in chebyshev(24)], [0.5, 5]),
}
cases = [case(name, nodes, flatness) for name, (nodes, all_flatness) in axes.items() for flatness in all_flatness]
text = "[\n" + ",\n".join(json.dumps(entry) for entry in cases) + "\n]\n"
pathlib.Path(__file__).with_name("hard-axis.json").write_text(text)
