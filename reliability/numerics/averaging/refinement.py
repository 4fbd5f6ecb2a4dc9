"""Correct the averaged model where there are enough lives to show that it is off.

The log hazard gets a smooth correction with a Gaussian prior. With tens of failures that stays
near zero. With thousands it follows the lives, whatever their shape. Where the lives plainly follow
no shape of the library, the prior is widened, and may bend more sharply.
"""

from dataclasses import replace
from functools import cache

import numpy as np
from scipy import linalg, special

from reliability.numerics.averaging.grid import SEEN_KNOTS, Tally
from reliability.numerics.averaging.posterior import KNOTS, trust_in
from reliability.numerics.distributions import Floats, floats
from reliability.numerics.tabulated import Tabulated

SEED = 1
# Bumps so many knots wide and apart, whose sum has this deviation in the log hazard.
BUMPS = {4: 0.06, 12: 0.12}
FINE_BUMPS = {1: 0.04}  # only as far as the prior is widened
WIDENINGS = {1: 0.9, 2: 0.04, 4: 0.03, 8: 0.02, 16: 0.01}  # of the deviations, with their chances
USUAL_WIDENING = 1.25  # what chance alone gives
MOST_STEPS, SETTLED = 40, 1e-4


@cache
def _basis(fine: bool = False) -> Floats:
    """A column for each bump. Past the oldest age, the correction stays as it is there."""
    knots, columns = np.minimum(np.arange(KNOTS), SEEN_KNOTS - 1)[:, None], []
    for width, deviation in (FINE_BUMPS if fine else BUMPS).items():
        centres = np.arange(SEEN_KNOTS - 1 + width, -width, -width)
        bumps = np.exp(-0.5 * ((knots - centres) / width) ** 2)
        columns.append(deviation / np.pi**0.25 * np.where(bumps > 1e-9, bumps, 0.0))
    return np.hstack(columns)


def refined(law: Tabulated, draws: Tabulated, tally: Tally) -> tuple[Tabulated, Tabulated]:
    """The average law and its draws, both corrected."""
    basis = _basis()
    best, root = _likeliest(law, tally, basis)
    if (widening := _widening(best, root) / USUAL_WIDENING) > 1:
        basis = np.hstack([widening * basis, (widening - 1) * _basis(fine=True)])
        best, root = _likeliest(law, tally, basis)
    centre = law.log_rates + basis @ best
    expected = np.pad(tally.exposure * np.exp(centre[:SEEN_KNOTS]), (0, KNOTS - SEEN_KNOTS))

    chance = np.random.default_rng(SEED).standard_normal((len(best), len(draws.head)))
    noise = (basis @ linalg.solve_triangular(root, chance, check_finite=False)).T
    # The draws hold the doubt about the hazard's level already.
    noise -= (noise @ expected / (expected.sum() + 1e-300))[:, None]

    # They are as far apart as the trusted failures leave them. All the failures draw them closer.
    before = np.cumsum(expected) * tally.size / (expected.sum() + 1e-300)
    near = np.minimum(before, tally.size - before).clip(0)
    closer = np.sqrt((1 + trust_in(tally) * near) / (1 + near))
    logs = centre + closer * (draws.log_rates - law.log_rates) + noise
    return replace(law, log_rates=centre), replace(draws, log_rates=logs)


def _widening(sizes: Floats, root: Floats) -> float:
    """Return the factor by which to widen the prior: a geometric mean, weighted by evidence."""
    precisions, axes = np.linalg.eigh(root.T @ root)
    factors, chances = floats(list(WIDENINGS.items())).T
    squares, pulls = factors[:, None] ** 2, precisions * (axes.T @ sizes)
    gains = 1 + squares * (precisions - 1).clip(0)
    evidence = (squares * pulls**2 / gains - np.log(gains)).sum(axis=1) / 2
    return float(np.exp(special.softmax(evidence + np.log(chances)) @ np.log(factors)))


def _likeliest(law: Tabulated, tally: Tally, basis: Floats) -> tuple[Floats, Floats]:
    """The bumps' sizes by Fisher's scoring, and the Cholesky root of their precision."""
    basis, start = basis[:SEEN_KNOTS], law.rates[:SEEN_KNOTS]
    opens, closes, counts = tally.brackets.T
    knots = np.arange(SEEN_KNOTS)
    ends = np.minimum(closes[:, None], knots + 0.5), np.maximum(opens[:, None], knots - 0.5)
    spans = law.step * (ends[0] - ends[1]).clip(0)
    heads = np.where(opens < 0, law.head, 0.0) + 1e-12
    sizes, unit = np.zeros(basis.shape[1]), np.eye(basis.shape[1])
    for _ in range(MOST_STEPS):
        rates = start * np.exp(basis @ sizes)
        expected, gained = tally.exposure * rates, np.minimum(spans @ rates + heads, 500)
        pulls = (spans * rates) @ basis
        scores = counts / np.expm1(gained)
        slope = basis.T @ (tally.failures - expected) + scores @ pulls - sizes
        bends = scores / -np.expm1(-gained)
        precision = (basis.T * expected) @ basis + (pulls.T * bends) @ pulls + unit
        root = linalg.cholesky(precision, check_finite=False)
        step = linalg.cho_solve((root, False), slope, check_finite=False)
        largest = float(np.abs(basis @ step).max())
        sizes += step / max(1.0, largest)
        if largest < SETTLED:
            break
    return sizes, floats(root)
