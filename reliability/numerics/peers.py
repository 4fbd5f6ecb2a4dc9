"""What each vehicle would be expected to log, judged by the other vehicles of its type alone.

Time is cut into slices. The rate in a slice is that of the other vehicles in it, so a hard winter
counts against nobody, times a curve of age. docs/overview.md gives the whole rule.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability.numerics.distributions import Floats
from reliability.numerics.sample import Flags

# Curves of ageing. The rate goes as a power of age, or grows by a factor over the ages seen.
POWERS = np.delete(np.linspace(-0.8, 2.4, 17), 4)
LOG_FACTORS = np.delete(np.linspace(-1.5, 3.5, 11), 3)
YOUNGEST = 0.02  # of the greatest age; a power of an age near zero would be extreme
ODDS_OF_AGEING = 0.25  # before the log is seen
SLICE_PRIOR = 2.0  # events; they draw a slice with few of its own towards the overall rate


@dataclass(frozen=True)
class Expectation:
    """Each has a row for each vehicle."""

    by_slice: Floats  # per event of the other vehicles
    others: Floats  # the events of the other vehicles
    doubt: Floats  # the variance of the expected total, as a share of its square
    ages: Flags  # the other vehicles show that age matters

    @property
    def total(self) -> Floats:
        return np.asarray(self.others * self.by_slice.sum(axis=1))


def expect(counts: Floats, use: Floats, ages: Floats, peers: Flags) -> Expectation:
    """The arrays have a row for each vehicle and a column for each slice. NaN is an unknown age.

    Only `peers` are compared with. A vehicle with no peer but itself is expected to log nothing.
    """
    own = counts * peers[:, None]
    others = np.maximum(own.sum(axis=0) - own, 0)
    total = others.sum(axis=1)
    curves = _log_curves(ages, use)
    shares, doubts, fits = np.zeros((len(curves), *use.shape)), [], []
    for share, curve in zip(shares, curves, strict=True):
        weight = use * np.exp(curve)
        theirs = weight * peers[:, None]
        theirs = np.maximum(theirs.sum(axis=0) - theirs, 0)
        whole = theirs.sum(axis=1, keepdims=True)
        usual = total[:, None] * _ratio(theirs, whole)
        share[:] = _ratio(weight, whole) * (others + SLICE_PRIOR) / (usual + SLICE_PRIOR)
        profile = _ratio(share, share.sum(axis=1, keepdims=True))
        doubts.append((profile**2 / (usual + SLICE_PRIOR)).sum(axis=1))
        gained = (own * curve).sum(axis=1)
        fits.append(gained.sum() - gained - (others * np.log(theirs + 1e-300)).sum(axis=1))

    prior = np.append(1.0, np.full(len(curves) - 1, ODDS_OF_AGEING / max(len(curves) - 1, 1)))
    belief = special.softmax(np.array(fits) + np.log(prior)[:, None], axis=0)
    shows_ageing = belief[0] < 0.5
    logs = np.log(shares.sum(axis=2) + 1e-300)
    by_slice = np.where(shows_ageing[:, None], np.einsum("cv,cvs->vs", belief, shares), shares[0])
    of_curve = (belief * (logs - np.log(by_slice.sum(axis=1) + 1e-300)) ** 2).sum(axis=0)
    of_level = np.maximum((belief * doubts).sum(axis=0), 1 / (total + 0.5))
    return Expectation(by_slice, total, of_level + of_curve, shows_ageing)


def _log_curves(ages: Floats, use: Floats) -> list[Floats]:
    """The first is flat. A vehicle of unknown age is taken to be an average one."""
    known = ~np.isnan(ages) & (use > 0)
    if not known.any() or ages[known].max() <= 0:
        return [np.zeros(use.shape)]
    scaled = np.clip(ages / ages[known].max(), 0, 1)
    curves = [np.zeros(use.shape)]
    for values, slopes in ((np.log(scaled + YOUNGEST), POWERS), (scaled, LOG_FACTORS)):
        centred = np.where(known, values - np.average(values[known], weights=use[known]), 0)
        curves += [slope * centred for slope in slopes]
    return curves


def _ratio(part: Floats, whole: Floats) -> Floats:
    return np.asarray(part / np.where(whole > 0, whole, np.inf))
