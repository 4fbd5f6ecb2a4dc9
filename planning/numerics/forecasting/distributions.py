"""Many distributions of one family at once, so that each simulated future can have its own."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import special

from reliability.numerics.distributions import Distribution, Floats, floats
from reliability.numerics.tabulated import Draws, Tabulated

Indices = NDArray[np.intp]

LIKELY_AGES = 16  # that stand for one unknown age
GRID = 200
ROW_HEIGHT = 200.0
DEEPEST_HAZARD = 600.0  # beyond this, the gamma law's survival underflows


@dataclass(frozen=True, eq=False)
class DistributionBatch:
    family: str
    parameters: Floats  # a row for each of the family's, and a column for each future

    @classmethod
    def drawn(
        cls, laws: Sequence[Distribution], paths: int, rng: np.random.Generator
    ) -> "DistributionBatch":
        """Give each future one of the distributions, at random but each about equally often."""
        order = rng.permutation(np.resize(rng.permutation(len(laws)), paths))
        if isinstance(laws, Draws):
            return TabulatedLaws(laws.table.family, floats([order]), laws.table)
        table = floats([astuple(law) for law in laws])
        return cls(laws[0].family, table[order].T.copy())

    def hazard_by(self, age: Floats, path: Indices) -> Floats:
        """The cumulative hazard, up to a constant."""
        first, second = self.parameters[0][path], self.parameters[-1][path]
        match self.family:
            case "weibull":
                return floats((age / second) ** first)
            case "gamma":
                hazard = -np.log(special.gammaincc(first, age / second))
                return floats(np.minimum(hazard, DEEPEST_HAZARD))
            case "lognormal":
                return floats(-special.log_ndtr((first - np.log(age)) / second))
            case "normal":
                return floats(-special.log_ndtr((first - age) / second))
        return floats(age / first)

    def age_at(self, hazard: Floats, path: Indices) -> Floats:
        first, second = self.parameters[0][path], self.parameters[-1][path]
        match self.family:
            case "weibull":
                return floats(second * hazard ** (1 / first))
            case "gamma":
                return floats(second * special.gammainccinv(first, np.exp(-hazard)))
            case "lognormal":
                return floats(np.exp(first - second * special.ndtri_exp(-hazard)))
            case "normal":
                return floats(first - second * special.ndtri_exp(-hazard))
        return floats(hazard * first)

    def next_failure(self, age: Floats | None, extra: Floats, path: Indices) -> Floats:
        """The age at which a part has gathered `extra` more hazard. With no age, it is new."""
        if age is None and self.family != "normal":
            return self.age_at(extra, path)
        age = np.zeros(len(path)) if age is None else age
        hazard = self.hazard_by(age, path)
        # A part that is far past any life that its law allows fails at once.
        return np.where(np.isinf(hazard), age, np.maximum(self.age_at(hazard + extra, path), age))


@dataclass(frozen=True, eq=False)
class TabulatedLaws(DistributionBatch):
    """The one parameter is a row of the table. ln Λ is taken as linear in ln t between knots."""

    table: Tabulated

    @cached_property
    def _rows(self) -> Indices:
        return np.asarray(self.parameters[0], np.intp)

    @cached_property
    def _logs(self) -> Floats:
        """Each row's ln Λ, offset to lie above the row before, so that one search serves all."""
        logs = np.log(self.table.totals).clip(-ROW_HEIGHT / 3, ROW_HEIGHT / 3)
        logs += 1e-9 * np.arange(logs.shape[1]) + ROW_HEIGHT * np.arange(len(logs))[:, None]
        return logs.ravel()

    def hazard_by(self, age: Floats, path: Indices) -> Floats:
        table, rows, knots = self.table, self._rows[path], len(self.table.knots)
        places = np.log(np.maximum(age / table.first, 1e-100)) / table.step
        at = places.clip(0, knots - 2).astype(np.intp)
        low, high = (self._logs[rows * knots + at + side] for side in (0, 1))
        return floats(np.exp(low + (high - low) * (places - at) - ROW_HEIGHT * rows))

    def age_at(self, hazard: Floats, path: Indices) -> Floats:
        table, rows, knots = self.table, self._rows[path], len(self.table.knots)
        wanted, first = np.log(hazard) + ROW_HEIGHT * rows, rows * knots
        at = (np.searchsorted(self._logs, wanted) - 1).clip(first, first + knots - 2)
        low, high = self._logs[at], self._logs[at + 1]
        return floats(
            table.first * np.exp(table.step * (at - first + (wanted - low) / (high - low)))
        )


def likely_ages(
    law: Distribution, watched: float, before: float | None, interval: float | None, repaired: bool
) -> Floats:
    """Equally likely present ages of a part that was fitted at some time before its log began.

    It has lasted for `watched` since then. Its vehicle had run for `before`, if that is known.
    """
    life = law.positive()
    reach = min(3 * life.mean_life if before is None else before, interval or np.inf)
    shares = (np.arange(LIKELY_AGES) + 0.5) / LIKELY_AGES
    if repaired or reach <= 0:  # only an overhaul makes a repaired part new
        return watched + reach * (np.ones(LIKELY_AGES) if reach == before else shares)
    earlier = np.append(reach * (np.arange(GRID) + 0.5) / GRID, reach)
    weights = np.append(np.ones(GRID), 0.0)
    with np.errstate(all="ignore"):
        if reach == before:  # it may be the original part, or have replaced one that failed
            renewing = np.minimum(life.hazard(reach - earlier[:-1]), 1 / life.mean_life)
            weights = np.append(renewing * reach / GRID, 1.0)
        logs = np.log(weights) + life.log_survival(earlier + watched)
        totals = np.cumsum(np.exp(logs - logs.max()))
    if not totals[-1] > 0:
        return np.full(LIKELY_AGES, watched)
    return floats(watched + earlier[np.searchsorted(totals, shares * totals[-1])])
