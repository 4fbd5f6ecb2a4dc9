"""How much the use of a fleet, and of each vehicle in it, changes from one year to the next."""

from dataclasses import dataclass

import numpy as np

from reliability.numerics.distributions import Floats, floats

WIDEST = 2.0  # no vehicle is taken to run over twice as much as lately, or under half
NEGLIGIBLE = 0.005
FEWEST_DEGREES = 3  # of freedom; with fewer, Student's t has no variance


@dataclass(frozen=True)
class Drift:
    """How much yearly use varies: standard deviations of the change in its logarithm."""

    fleet: float
    vehicle: float  # around the fleet's
    years: int  # changes from year to year that it was measured on

    def factors(self, paths: int, vehicles: int, rng: np.random.Generator) -> Floats:
        """Draw the ratio of future use to recent use, by path and vehicle. Its mean is 1."""
        common = self.fleet * rng.standard_t(max(self.years, FEWEST_DEGREES), (paths, 1))
        found = np.exp(common + self.vehicle * rng.standard_normal((paths, vehicles)))
        found = found.clip(1 / WIDEST, WIDEST)
        return floats((found / found.mean(axis=0)).clip(max=WIDEST))


def measure_drift(uses: Floats) -> Drift | None:
    """`uses` has a row for each vehicle and a column for each year, with NaN where it is unknown.

    Changes over one year and over two count alike, since a forecast looks up to three ahead.
    A steady rise counts as drift, since the forecast does not carry it on. None with no drift.
    """
    logs = np.log(np.where(uses > 0, uses, np.nan))
    yearly = np.diff(logs)
    if not (years := int(np.isfinite(yearly).any(axis=0).sum())):
        return None
    changes = np.hstack([yearly, logs[:, 2:] - logs[:, :-2]])
    both, changes = np.isfinite(changes), np.nan_to_num(changes).clip(*np.log([1 / WIDEST, WIDEST]))
    counts = both.sum(axis=0)
    means = (changes * both).sum(axis=0) / np.maximum(counts, 1)
    own = float((((changes - means) * both) ** 2).sum() / max((counts - 1).clip(0).sum(), 1))
    # A year's mean holds some of its vehicles' own changes, and more of them where they are few.
    common = float(np.mean((means**2 - own / np.maximum(counts, 1))[counts > 0]))
    found = Drift(max(common, 0.0) ** 0.5, own**0.5, years)
    return found if max(found.fleet, found.vehicle) > NEGLIGIBLE else None
