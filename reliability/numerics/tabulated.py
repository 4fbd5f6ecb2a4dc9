"""A lifetime distribution of any shape, given by its hazard at evenly spaced logarithms of age."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reliability.numerics.distributions import Distribution, Floats, floats, from_dict
from reliability.numerics.errors import InvalidInput, gettext_noop

LOWEST, HIGHEST = -60.0, 7.0  # of ln(t λ)
MOST_KNOTS, DECIMALS = 1000, 6


@dataclass(frozen=True, eq=False)
class Tabulated(Distribution):
    """`log_rates` holds ln(t λ(t)) at the knots t = first · exp(i · step), and is linear between.

    So each piece is a Weibull's, and the hazard has no jumps. Before the first knot it is the
    Weibull whose cumulative hazard reaches `head` there. After the last, the hazard is constant.

    With rows of `log_rates` and a `head` for each, it is many laws on one grid. Methods then give
    a row for each law, but `age_at_hazard` takes one law only.
    """

    family = "tabulated"
    first: float
    step: float
    head: Floats
    log_rates: Floats

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tabulated) and self.as_dict() == other.as_dict()

    def __hash__(self) -> int:
        return hash((self.first, self.step, self.log_rates.tobytes()))

    def __post_init__(self) -> None:
        """Only `from_dict` meets values that need checking."""

    @classmethod
    def like(cls, grid: "Tabulated", law: Distribution) -> "Tabulated":
        """Tabulate a distribution of positive lives on the knots of `grid`."""
        with np.errstate(all="ignore"):
            logs = np.nan_to_num(np.log(grid.knots * law.hazard(grid.knots)), nan=HIGHEST)
            head = np.clip(-law.log_survival(grid.first), math.exp(LOWEST), math.exp(HIGHEST))
        return replace(grid, head=head, log_rates=logs.clip(LOWEST, HIGHEST))

    @classmethod
    def from_dict(cls, description: Any) -> "Tabulated":
        """The reverse of `as_dict`, or InvalidInput."""
        try:
            first, step, head = (float(description[name]) for name in ("first", "step", "head"))
            logs = floats(description["log_rates"])
            sized = logs.ndim == 1 and 2 <= len(logs) <= MOST_KNOTS
            sound = sized and 1e-90 < first < 1e90 and 1e-9 < step <= 0.1 and 0 < head < 1e4
        except (KeyError, TypeError, ValueError, OverflowError):
            sound = False
        if not (sound and logs.min() >= LOWEST and logs.max() <= HIGHEST):
            raise InvalidInput("model", gettext_noop("Give the model as a result gave it."))
        return cls(first, step, floats(head), logs)

    def as_dict(self) -> dict[str, Any]:
        return {
            "family": self.family,
            "first": self.first,
            "step": self.step,
            "head": self.head.tolist(),
            "log_rates": self.log_rates.tolist(),
        }

    def rounded(self) -> "Tabulated":
        """Return a copy that is rounded to the digits worth storing."""
        logs = self.log_rates.clip(LOWEST, HIGHEST).round(DECIMALS)
        return replace(self, head=floats(self.head.clip(math.exp(LOWEST))), log_rates=logs)

    def rescaled(self, factor: float) -> "Tabulated":
        return replace(self, first=self.first * factor)

    def rows(self, wanted: Any) -> "Tabulated":
        """Select one or several of the table's distributions by a NumPy index."""
        return replace(self, head=self.head[wanted], log_rates=self.log_rates[wanted])

    def first_of(self, count: float) -> "Tabulated":
        """Return the distribution of the first failure among `count` identical parts."""
        return replace(self, head=self.head * count, log_rates=self.log_rates + math.log(count))

    @cached_property
    def knots(self) -> Floats:
        return floats(self.first * np.exp(self.step * np.arange(self.log_rates.shape[-1])))

    @cached_property
    def rates(self) -> Floats:
        """t λ(t) at each knot, which is the slope of the cumulative hazard against ln t."""
        return np.exp(self.log_rates)

    @cached_property
    def totals(self) -> Floats:
        """The cumulative hazard at each knot."""
        pieces = np.empty_like(self.rates)
        pieces[..., 0], later = self.head, pieces[..., 1:]
        np.expm1(self._rises, out=later)
        later /= self._rises
        later *= self.step * self.rates[..., :-1]
        return np.cumsum(pieces, axis=-1, out=pieces)

    @cached_property
    def surviving(self) -> Floats:
        """R at each knot. It stops short of the tiny numbers that are slow to work with."""
        return np.exp(-np.minimum(self.totals, 300))

    @cached_property
    def uses(self) -> Floats:
        """∫R up to each knot, by the trapezoid rule with its end correction."""
        slopes = self.knots * self.surviving
        slopes *= self.step
        ends = np.minimum(self.rates, 1 + 3 / self.step)
        ends *= self.step / 12
        ends -= 0.5 + self.step / 12
        ends *= slopes
        sums = np.cumsum(slopes, axis=-1)
        sums += ends
        sums += (self._head_use - sums[..., 0])[..., None]
        return sums

    @property
    def mean_life(self) -> float:
        last = self.knots[-1] * self.surviving[..., -1] / self.rates[..., -1]
        mean: Any = self.uses[..., -1] + last
        return mean if np.ndim(mean) else float(mean)

    def log_survival(self, age: ArrayLike) -> Floats:
        at, share, outside = self._place(age)
        rises = self._rises[..., at]
        gained = self.rates[..., at] * np.expm1(rises * share) * (self.step / rises)
        total = self.totals[..., at] + gained
        if outside is not None:
            with np.errstate(over="ignore"):
                total = total * np.exp(self._each(self._head_shape, at) * np.minimum(outside, 0))
                total += self._each(self.rates[..., -1], at) * np.expm1(np.maximum(outside, 0))
        return floats(-total)

    def hazard(self, age: ArrayLike) -> Floats:
        at, share, outside = self._place(age)
        logs = self.log_rates[..., at] + (self._rises[..., at] - self.step) * share
        if outside is not None:
            logs = logs + (self._each(self._head_shape, at) - 1) * np.minimum(outside, 0)
        return floats(np.exp(logs) / self.knots[at])

    def log_density(self, age: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            return np.log(self.hazard(age)) + self.log_survival(age)

    def mean_use(self, age: ArrayLike) -> Floats:
        at, share, outside = self._place(age)
        # Hermite's cubic, from ∫R and its slope at both ends of the piece.
        start, end = self.uses[..., at], self.uses[..., at + 1]
        before, after = (self.step * self.knots[e] * self.surviving[..., e] for e in (at, at + 1))
        bend = (1 - share) * (before - end + start) - share * (after - end + start)
        use = start + share * (end - start + (1 - share) * bend)
        if outside is not None:
            rate, left = (self._each(e[..., -1], at) for e in (self.rates, self.surviving))
            with np.errstate(over="ignore"):
                later = -np.expm1(-rate * np.expm1(np.maximum(outside, 0)))
            use = use * np.exp(np.minimum(outside, 0)) + self.knots[-1] * left / rate * later
        return floats(use)

    def age_at_hazard(self, total: ArrayLike) -> Floats:
        wanted = floats(total)
        inside = wanted.clip(self.head, self.totals[-1])
        at = (np.searchsorted(self.totals, inside) - 1).clip(0)
        rises, gained = self._rises[at], (inside - self.totals[at]) / self.rates[at]
        share = np.log1p(np.maximum(gained * rises / self.step, -1 + 1e-15)) / rises
        earlier = np.minimum(wanted / self.head, 1.0) ** (1 / self._head_shape)
        later = 1 + np.maximum(wanted - inside, 0.0) / self.rates[-1]
        return floats(self.knots[at] * np.exp(self.step * share.clip(0, 1)) * earlier * later)

    @cached_property
    def _rises(self) -> Floats:
        """The change in `log_rates` between knots. It is never zero, so it is safe to divide by."""
        rises = np.diff(self.log_rates, axis=-1)
        rises[rises == 0] = 1e-12
        return rises

    @cached_property
    def _head_shape(self) -> Floats:
        return floats(np.clip(self.rates[..., 0] / self.head, 0.2, 50))

    @property
    def _head_use(self) -> Floats:
        return floats(self.first * np.exp(-self.head / (1 + self._head_shape)))

    def _place(self, age: ArrayLike) -> tuple[NDArray[np.intp], Floats, Floats | None]:
        """Each age's piece, its share of that piece, and how far its logarithm is off the table."""
        pieces = self.log_rates.shape[-1] - 1
        places = np.log(np.maximum(floats(age) / self.first, 1e-300)) / self.step
        inside = np.fmin(np.fmax(places, 0), pieces)
        at = np.minimum(inside.astype(np.intp), pieces - 1)
        outside = places - inside
        return at, inside - at, outside * self.step if outside.any() else None

    @staticmethod
    def _each(values: Floats, at: NDArray[np.intp]) -> Floats:
        """One value for each law, shaped to go with its row of results."""
        return np.reshape(values, np.shape(values) + (1,) * np.ndim(at))


@dataclass(frozen=True, eq=False)
class Draws(Sequence[Distribution]):
    """Equally likely laws, kept as one table so that all can be worked out at once."""

    table: Tabulated

    def __len__(self) -> int:
        return len(self.table.head)

    @overload
    def __getitem__(self, at: int) -> Tabulated: ...
    @overload
    def __getitem__(self, at: slice) -> "Draws": ...
    def __getitem__(self, at: int | slice) -> "Tabulated | Draws":
        return Draws(self.table.rows(at)) if isinstance(at, slice) else self.table.rows(at)


def mixture(law: Tabulated, other: Tabulated, share: float) -> Tabulated:
    """The law of a part that follows `other` with this chance. Both are on one grid."""
    weights, totals = floats([[1 - share], [share]]), floats([law.totals, other.totals])
    alive = weights * np.exp(totals.min(axis=0) - totals) + 1e-300
    rates = (alive * [law.rates, other.rates]).sum(axis=0) / alive.sum(axis=0)
    failed = min(float(weights[:, 0] @ -np.expm1(-totals[:, 0])), 1 - 1e-12)
    return replace(law, head=floats(-math.log1p(-failed)), log_rates=np.log(rates))


def in_series(laws: Sequence[Tabulated]) -> Tabulated:
    """The law of the first failure from several causes, which are on one grid."""
    head, rates = sum(law.head for law in laws), sum(law.rates for law in laws)
    return replace(laws[0], head=floats(head), log_rates=np.log(rates))


def distribution_from(description: dict[str, Any]) -> Distribution:
    """The reverse of `as_dict`, for a table or any of the five families."""
    is_table = description.get("family") == Tabulated.family
    return Tabulated.from_dict(description) if is_table else from_dict(description)
