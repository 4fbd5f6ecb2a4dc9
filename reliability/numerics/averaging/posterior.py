"""Every shape of the library at every scale, weighed by a likelihood.

A change of scale is a shift along the grid of log age. Shift k puts the grid's first knot on the
library's k-th, so the likelihoods of all shapes at all shifts are two matrix products.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from reliability.numerics.averaging.grid import SEEN_KNOTS, UNSEEN_KNOTS, Grid, Tally
from reliability.numerics.averaging.prior import LEAST_LOG_RATE, Library, Singles, library
from reliability.numerics.distributions import Floats, floats
from reliability.numerics.tabulated import HIGHEST, Tabulated

KNOTS = SEEN_KNOTS + UNSEEN_KNOTS
# More failures count as about this many, since the library is too coarse to follow them further.
MOST_TRUSTED = 250.0
NEGLIGIBLE = 1e-5  # of the greatest weight
FAINTEST = -30.0  # a logarithm; smaller numbers make single precision slow
SCOUTED_SHAPES, SCOUTED_SHIFTS, SCOUTED_DEPTH = 8, 3, 10.0


def trust_in(tally: Tally) -> float:
    """The power to which the likelihood is raised."""
    return 1 / math.hypot(1, tally.size / MOST_TRUSTED)


def likely_shifts(tally: Tally, depth: float = SCOUTED_DEPTH) -> range:
    """Find the shifts within `depth` of the best log-likelihood, trying only a few shapes."""
    scouts = library(SCOUTED_SHAPES)
    every = range(0, scouts.rates.shape[1] - KNOTS + 1, SCOUTED_SHIFTS)
    logs = log_likelihoods(scouts, tally, every) + np.log(scouts.chances)[:, None]
    best = logs.max(axis=0)
    likely = np.flatnonzero(best >= best.max() - depth - 0.05 * tally.size * trust_in(tally))
    return widened(every[likely[0] : likely[-1] + 1], SCOUTED_SHIFTS)


def widened(shifts: range, margin: int) -> range:
    last = library().rates.shape[1] - KNOTS
    return range(max(shifts[0] - margin, 0), min(shifts[-1] + margin, last) + 1)


def log_likelihoods(shapes: Library, tally: Tally, shifts: range) -> Singles:
    """Return log-likelihoods times `trust_in`, with a row per shape and a column per shift."""
    trust, totals = trust_in(tally), shapes.totals
    found = _slid(shapes.log_rates, trust * tally.failures, shifts)
    found -= _slid(shapes.rates, trust * tally.exposure, shifts)
    found -= np.float32(trust * tally.from_new) * _at(totals, 0.0, shifts)
    for opens, closes, count in tally.brackets.tolist():
        gained = _at(totals, closes, shifts) - (_at(totals, opens, shifts) if opens >= 0 else 0)
        found += np.float32(trust * count) * np.log(-np.expm1(-np.maximum(gained, 1e-12)))
    return found


def relative(logs: Singles) -> Singles:
    """Turn logarithms into weights, of which the greatest is 1."""
    shares: Singles = np.exp(np.maximum(logs - logs.max(), FAINTEST))
    return shares


@dataclass(frozen=True, eq=False)
class Posterior:
    library: Library
    grid: Grid
    shapes: np.typing.NDArray[np.intp]  # the library's rows that have any weight
    shifts: range
    weights: Singles  # by shape and shift; they add up to 1

    @classmethod
    def of(cls, shapes: Library, grid: Grid, shifts: range, weights: Singles) -> "Posterior":
        rows, columns = (
            np.flatnonzero(sums >= NEGLIGIBLE * sums.max())
            for sums in (weights.sum(axis=1), weights.sum(axis=0))
        )
        kept = slice(columns[0], columns[-1] + 1)
        shares = weights[rows, kept] / weights[rows, kept].sum()
        return cls(shapes, grid, rows, shifts[kept], np.where(shares > 1e-14, shares, 0))

    def chance_of(self, kind: str) -> float:
        return float(self.weights[self.library.kinds[self.shapes] == kind].sum())

    def average(self) -> Tabulated:
        """The law of the next part's life: the weighted mean of all the survival curves."""
        shapes, count = self.library, len(self.shifts)
        columns = slice(self.shifts.start, self.shifts.stop + KNOTS - 1)
        heads = shapes.totals[self.shapes, self.shifts.start : self.shifts.stop]
        failed = float((self.weights * -np.expm1(-heads)).sum())
        alive, failing = shapes.surviving[self.shapes, columns], shapes.rates[self.shapes, columns]
        failing *= alive
        np.maximum(failing, 1e-18, out=failing)
        along = np.arange(count)[:, None], np.arange(count)[:, None] + np.arange(KNOTS)
        density, survival = (
            floats((self.weights.T @ each)[along]).sum(axis=0) for each in (failing, alive)
        )
        head = -math.log1p(-min(failed, 1 - 1e-9))
        logs = np.log(density / survival).clip(LEAST_LOG_RATE, HIGHEST)
        return Tabulated(self.grid.first, self.grid.step, floats(head), logs)

    def draws(self, count: int) -> Tabulated:
        """Equally likely laws, taken at even steps through the weights."""
        shapes, sums = self.library, np.cumsum(self.weights.sum(axis=1), dtype=np.float64)
        rows = np.searchsorted(sums, (np.arange(count) + 0.5) / count * sums[-1])
        within = np.cumsum(self.weights[rows], axis=1)
        shares = (0.5 + np.arange(count) * (math.sqrt(5) - 1) / 2) % 1
        shifts = self.shifts.start + (within < shares[:, None] * within[:, -1:]).sum(axis=1)
        picked = self.shapes[rows], shifts
        logs = sliding_window_view(shapes.log_rates, KNOTS, axis=1)[picked]
        head = floats(shapes.totals[picked])
        return Tabulated(self.grid.first, self.grid.step, head, floats(logs))


def _slid(table: Singles, values: Floats, shifts: range) -> Singles:
    """Σ values[i] · table[shape, shift + i]."""
    used = np.flatnonzero(values > 1e-12)
    if not len(used):
        return np.zeros((len(table), len(shifts)), np.float32)
    low, high, span = used[0], used[-1] + 1, shifts[-1] - shifts[0]
    padded = np.pad(np.where(values > 1e-12, values, 0)[low:high].astype(np.float32), span)
    band = sliding_window_view(padded, high - low + span)[:: -shifts.step]
    found: Singles = table[:, shifts[0] + low : shifts[-1] + high] @ np.ascontiguousarray(band.T)
    return found


def _at(table: Singles, place: float, shifts: range) -> Singles:
    """The table's value at a place between two knots of the grid, under each shift."""
    knot, share = int(place), np.float32(place % 1)
    low, high = (
        table[:, shifts.start + at : shifts.stop + at : shifts.step] for at in (knot, knot + 1)
    )
    return low + share * (high - low) if share else low
