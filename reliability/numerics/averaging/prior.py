"""The prior: a fixed library of shapes of life, each of which may have any scale.

Ages are in units of the shape's own scale, which is that of its last way of failing. Each kind's
parameters are spread evenly over their ranges by a Halton sequence, so nothing is random.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import special
from scipy.stats import qmc

from reliability.numerics.distributions import Floats, Gamma, Lognormal, PositiveNormal, floats
from reliability.numerics.tabulated import HIGHEST, Tabulated

Singles = NDArray[np.float32]

STEP = 0.05  # between knots, in the logarithm of age
FIRST, LAST = -18.0, 8.0
LEAST_LOG_RATE = -25.0  # no shape rules a failure out altogether
LARGEST_TOTAL = 1e4


def _between(share: Floats, low: float, high: float) -> Floats:
    """Evenly on a logarithmic scale."""
    return floats(low * (high / low) ** share)


def _around(share: Floats, median: float, spread: float) -> Floats:
    return floats(median * np.exp(spread * special.ndtri(share)))


def _mixed(share: Floats, first: Floats, second: Floats) -> Floats:
    """Of two cumulative hazards, where `share` of the parts follow the first."""
    failed = -share * np.expm1(-first) - (1 - share) * np.expm1(-second)
    late = -np.logaddexp(np.log(share) - first, np.log1p(-share) - second)
    return np.where(failed < 0.5, -np.log1p(-np.minimum(failed, 0.5)), late)


# Each kind gives the cumulative hazard at ages `t`, from columns of shares between 0 and 1.
def _weibull(t: Floats, u: Floats) -> Floats:
    return floats(t ** _around(u[0], 2.7, 0.45))


def _wide_weibull(t: Floats, u: Floats) -> Floats:
    return floats(t ** _between(u[0], 0.25, 1.4))


def _sharp_weibull(t: Floats, u: Floats) -> Floats:
    return floats(t ** _between(u[0], 7, 22))


def _exponential(t: Floats, u: Floats) -> Floats:
    return t


def _gamma(t: Floats, u: Floats) -> Floats:
    shape = _between(u[0], 1.5, 30)
    return -Gamma(shape, 1 / shape).log_survival(t)  # type: ignore[arg-type]


def _lognormal(t: Floats, u: Floats) -> Floats:
    return -Lognormal(0.0, _around(u[0], 0.55, 0.6)).log_survival(t)  # type: ignore[arg-type]


def _normal(t: Floats, u: Floats) -> Floats:
    return -PositiveNormal(1.0, _between(u[0], 0.08, 0.5)).log_survival(t)  # type: ignore[arg-type]


def _long_tail(t: Floats, u: Floats) -> Floats:
    """Dagum's family, which runs from the log-logistic to Fréchet's law."""
    shape, power = _between(u[0], 2, 7), _between(u[1], 0.7, 10)
    return floats(-np.log(-np.expm1(-power * np.log1p(t**-shape / power))))


def _infant(t: Floats, u: Floats) -> Floats:
    return floats((t / _between(u[2], 0.004, 0.25)) ** _between(u[3], 0.5, 1.6))


def _early_and_wear(t: Floats, u: Floats) -> Floats:
    return _mixed(_between(u[1], 0.02, 0.35), _infant(t, u), t ** _around(u[0], 3.5, 0.45))


def _early_and_random(t: Floats, u: Floats) -> Floats:
    infant = (t / _between(u[0], 1e-5, 0.1)) ** _between(u[2], 0.4, 1.3)
    return _mixed(_between(u[1], 0.02, 0.6), infant, t)


def _random_and_wear(t: Floats, u: Floats) -> Floats:
    return floats(_between(u[1], 0.04, 1.5) * t + t ** _around(u[0], 5, 0.5))


def _bathtub(t: Floats, u: Floats) -> Floats:
    early = _between(u[1], 0.04, 1.0) * t ** _between(u[2], 0.3, 0.85)
    return floats(early + t ** _around(u[0], 4.2, 0.45))


def _others_and_sharp_wear(t: Floats, u: Floats) -> Floats:
    """Nearly all the parts that escape an early or a random failure end at one age."""
    others = _between(u[1], 0.03, 1.5) * t ** np.minimum(_between(u[2], 0.2, 4), 1)
    return floats(others + np.minimum(t, 3) ** _between(u[0], 9, 50))


def _failure_free_start(t: Floats, u: Floats) -> Floats:
    start = 0.1 + 0.65 * u[1]
    return floats((np.maximum(t - start, 0) / (1 - start)) ** _between(u[0], 1, 2.8))


def _sudden_start(t: Floats, u: Floats) -> Floats:
    """The same, but the risk is there at once when the failure-free time ends."""
    start, steady = 0.1 + 0.6 * u[1], _between(u[2], 0.25, 1)
    past = np.maximum(t - start, 0) / (1 - start)
    return floats(steady * past + (1 - steady) * past ** _between(u[0], 2, 6))


def _stair_and_wear(t: Floats, u: Floats) -> Floats:
    """A steady risk rises suddenly to a higher one, before wear sets in."""
    stair = _between(u[1], 0.2, 5) * np.maximum(t - 0.15 - 0.6 * u[0], 0)
    return floats(_between(u[2], 0.01, 0.5) * t + stair + t ** _between(u[3], 4, 14))


def _two_populations(t: Floats, u: Floats) -> Floats:
    shape = _around(u[2], 4, 0.4)
    weaker = (t * _between(u[0], 1.5, 5)) ** (shape * _around(u[3], 1, 0.2))
    return _mixed(0.1 + 0.75 * u[1], weaker, t**shape)


@dataclass(frozen=True)
class Kind:
    hazard: Callable[[Floats, Floats], Floats]
    chance: float
    shapes: int
    is_single: bool = False  # one way of failing, such as one cause would have


KINDS = {
    "weibull": Kind(_weibull, 0.31, 160, True),
    "wide_weibull": Kind(_wide_weibull, 0.01, 40, True),
    "sharp_weibull": Kind(_sharp_weibull, 0.01, 60, True),
    "exponential": Kind(_exponential, 0.06, 16, True),
    "gamma": Kind(_gamma, 0.025, 40, True),
    "lognormal": Kind(_lognormal, 0.095, 120, True),
    "normal": Kind(_normal, 0.015, 40, True),
    "long_tail": Kind(_long_tail, 0.015, 70, True),
    "early_and_wear": Kind(_early_and_wear, 0.085, 400),
    "early_and_random": Kind(_early_and_random, 0.01, 120),
    "random_and_wear": Kind(_random_and_wear, 0.08, 250),
    "bathtub": Kind(_bathtub, 0.06, 250),
    "others_and_sharp_wear": Kind(_others_and_sharp_wear, 0.01, 250),
    "failure_free_start": Kind(_failure_free_start, 0.085, 200, True),
    "sudden_start": Kind(_sudden_start, 0.03, 150, True),
    "stair_and_wear": Kind(_stair_and_wear, 0.02, 250),
    "two_populations": Kind(_two_populations, 0.08, 450),
}


@dataclass(frozen=True, eq=False)
class Library:
    """A row for each shape, and a column for each knot. Single precision halves the work."""

    kinds: NDArray[np.str_]
    chances: Singles
    log_rates: Singles
    rates: Singles
    totals: Singles
    surviving: Singles
    never_wears: NDArray[np.bool_]

    def without_wear(self) -> "Library":
        return replace(self, chances=np.where(self.never_wears, self.chances, np.float32(1e-20)))

    def for_one_cause(self) -> "Library":
        """One cause is seldom a blend of several ways of failing."""
        single = np.isin(self.kinds, [name for name, kind in KINDS.items() if kind.is_single])
        return replace(self, chances=np.where(single, self.chances, self.chances / 5))


@cache
def library(thinning: int = 1) -> Library:
    """With `thinning`, only one in so many shapes of each kind, which are as evenly spread."""
    if thinning == 1:
        return _built()
    whole, sizes = library(), [kind.shapes for kind in KINDS.values()]
    kept = np.concatenate([np.arange(size) < size / thinning for size in sizes])
    thin = Library(**{name: column[kept] for name, column in vars(whole).items()})
    return replace(thin, chances=thin.chances * np.float32(thinning))


def _built() -> Library:
    knots = round((LAST - FIRST) / STEP) + 1
    edges = np.exp(FIRST + STEP * (np.arange(knots + 1) - 0.5))
    heads, rows = [], []
    for kind in KINDS.values():
        shares = qmc.Halton(5, scramble=False).random(kind.shapes + 1)[1:].T[:, :, None]
        # Scales are tried a whole step apart, so each shape lies elsewhere within one.
        ages = edges * np.exp(STEP * shares[4])
        with np.errstate(all="ignore"):
            totals = np.maximum(kind.hazard(ages, shares[:4]), 0.0)
            logs = np.nan_to_num(np.log(np.maximum(np.diff(totals), 0.0) / STEP), nan=HIGHEST)
        rows.append(np.where(totals[:, 1:] > LARGEST_TOTAL, HIGHEST, logs))
        heads.append(totals[:, :2].mean(axis=1))
    log_rates = np.concatenate(rows).clip(LEAST_LOG_RATE, HIGHEST)
    table = Tabulated(np.exp(FIRST), STEP, np.concatenate(heads) + 1e-12, log_rates)
    sizes = [kind.shapes for kind in KINDS.values()]
    return Library(
        np.repeat(list(KINDS), sizes),
        np.repeat([each.chance / each.shapes for each in KINDS.values()], sizes).astype(np.float32),
        log_rates.astype(np.float32),
        table.rates.astype(np.float32),
        table.totals.astype(np.float32),
        np.exp(-np.minimum(table.totals, 25)).astype(np.float32),
        never_wears=np.asarray((np.diff(log_rates) < 1.001 * STEP).all(axis=1)),
    )
