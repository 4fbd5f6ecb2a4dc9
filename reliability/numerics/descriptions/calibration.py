"""Find what a classifier's leads are worth, from descriptions that it was not trained on.

Held-out descriptions all have one of the codes in use. Uncoded ones need not: a company that has
coded only brakes and doors also logs lamps. Such strangers show as a surplus of small leads among
the uncoded descriptions, and every guess at that surplus counts as wrong.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import isotonic_regression
from scipy.special import betaincinv
from scipy.stats import hypergeom

from reliability.numerics.descriptions.classifier import Calibration, Floats

SURE = 0.95  # the least confidence of a sure guess
DOUBT = 0.2  # the chance that held-out descriptions vouch for that by luck, at any one lead
STRANGERS_BY_CHANCE = 0.01  # the level of the test for strangers
# Among strangers, even a long lead proves little if there are few codes for it to be ahead of, or
# if few uncoded descriptions are like the coded ones.
LEAST_CODES, LEAST_FAMILIAR = 5, 0.25


def calibrate(leads: Floats, right: Floats, uncoded: Floats, codes: int) -> Calibration:
    """Take the held-out `leads`, whether each guess was `right`, and the `uncoded` texts' leads.

    `codes` is the number of codes that the classifier chooses among.
    """
    order = np.argsort(-leads, kind="stable")
    leads, right = leads[order], right[order]
    steps, shares = _rising_share(leads, right, np.ones(len(leads)))
    familiar = _familiar_share(leads, uncoded)
    grid = np.unique(np.r_[steps, familiar[0]])
    confidences = np.interp(grid, steps, shares) * np.interp(grid, *familiar)

    # For each held-out lead, the least share that is right among the guesses with at least that.
    hits, counts = np.cumsum(right), np.arange(1, len(leads) + 1)
    bounds = vouched_share(hits, counts)
    bounds *= counts / np.cumsum(1 / np.maximum(np.interp(leads, *familiar), 1e-9))
    is_last_of_ties = np.r_[np.diff(leads) < 0, True]
    is_sure = (bounds >= SURE) & (np.interp(leads, grid, confidences) >= SURE)
    sure = leads[is_sure & is_last_of_ties]
    known = float(np.interp(uncoded, *familiar).mean()) if len(uncoded) else 1.0
    has_rivals = known == 1 or (codes >= LEAST_CODES and known >= LEAST_FAMILIAR)
    sure_from = float(sure.min()) if len(sure) and has_rivals else None
    return Calibration(
        grid.tolist(), confidences.tolist(), sure_from, len(leads), float(right.mean()), 1 - known
    )


def vouched_share(hits: ArrayLike, trials: ArrayLike) -> Floats:
    """The lower confidence bound of a share of hits (Clopper and Pearson's)."""
    return np.asarray(betaincinv(np.maximum(hits, 1e-9), np.subtract(trials, hits) + 1, DOUBT))


def _familiar_share(held_out: Floats, uncoded: Floats) -> tuple[Floats, Floats]:
    """By lead, the share of uncoded descriptions that are like the coded ones.

    Those that lead by more than the held-out median are all taken to be. That gives the ratio of
    coded to uncoded descriptions that every other lead would have without strangers.
    """
    median = np.median(held_out)
    high, high_uncoded = int(np.sum(held_out >= median)), int(np.sum(uncoded >= median))
    everything = len(uncoded) + len(held_out)
    chance = hypergeom.cdf(high_uncoded, everything, len(uncoded), high + high_uncoded)
    if not len(uncoded) or chance > STRANGERS_BY_CHANCE:
        return np.zeros(1), np.ones(1)
    leads = np.r_[held_out, uncoded]
    is_coded = np.r_[np.ones(len(held_out)), np.zeros(len(uncoded))]
    # Weighted so that the two kinds are even wherever there are no strangers.
    weights = np.where(is_coded, 1, high / max(high_uncoded, 1))
    steps, shares = _rising_share(leads, is_coded, weights, prior=0)
    shares = np.minimum(shares, 0.5)
    # Uncoded descriptions may also just be worded differently, so a long lead keeps some credit.
    grid = np.unique(np.r_[steps, 1])
    credit = np.minimum(grid, 1) / 2
    return grid, np.maximum(np.interp(grid, steps, shares / (1 - shares)), credit)


def _rising_share(
    leads: Floats, hits: Floats, weights: Floats, prior: float = 1
) -> tuple[Floats, Floats]:
    """The share of hits as a rising line through points (isotonic regression), from 0 at lead 0.

    Each step counts `prior` more hits and misses, so that a few hits do not make a certainty.
    """
    order = np.lexsort((-hits, leads))
    leads, hits, weights = leads[order], hits[order], weights[order]
    starts = isotonic_regression(hits, weights=weights).blocks[:-1]
    totals = np.add.reduceat(weights, starts)
    shares = (np.add.reduceat(hits * weights, starts) + prior) / (totals + 2 * prior)
    steps = np.add.reduceat(leads * weights, starts) / totals
    shares = isotonic_regression(shares, weights=totals).x
    steps, shares = np.r_[leads[0], steps], np.r_[shares[0], shares]  # level from the least lead
    return np.r_[0, steps[steps > 0]], np.r_[0, shares[steps > 0]]
