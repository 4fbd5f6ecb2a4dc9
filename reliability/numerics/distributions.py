"""The five lifetime families, behind one small interface.

R is survival, F = 1 − R, f the density and λ = f/R the hazard.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from typing import Any, ClassVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from reliability.numerics.errors import InvalidInput, gettext_noop

Floats = NDArray[np.float64]

LOG_SQRT_2PI = 0.5 * math.log(2 * math.pi)


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def _number(value: Any) -> float:
    """Return a plain float, unless the value is a column with a row for each distribution."""
    return cast(float, value) if type(value) is np.ndarray and value.ndim else float(value)


@dataclass(frozen=True)
class Distribution(ABC):
    """The distribution of a part's life: the base class of the families and the averaged model.

    `survival`, `failure_probability`, `density`, `hazard` and `mean_use` take an age or an array
    of ages, in the unit of the lives. The hazard is in failures per unit of use. `quantile` takes
    a share from 0 to 1 and returns an age, and `mean_life` is an age too.

    If its parameters are columns, as `stacked` makes them, one object holds many distributions.

    >>> from reliability.numerics import Weibull
    >>> life = Weibull(shape=2, scale=1000)
    >>> life.survival([500, 1000]).round(3).tolist()
    [0.779, 0.368]
    >>> round(float(life.quantile(0.1))), round(life.mean_life)
    (325, 886)
    """

    family: ClassVar[str]
    signed: ClassVar[tuple[str, ...]] = ()  # parameters that may be zero or negative

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if type(value) is np.ndarray:
                continue
            if not math.isfinite(value) or (value <= 0 and name not in self.signed):
                message = gettext_noop("%(name)s cannot be %(value)s.")
                raise InvalidInput("distribution", message, name=name, value=value)

    @abstractmethod
    def log_survival(self, age: ArrayLike) -> Floats:
        """ln R, accurate far into the tail."""

    @abstractmethod
    def log_density(self, age: ArrayLike) -> Floats:
        """ln f."""

    @abstractmethod
    def age_at_hazard(self, total: ArrayLike) -> Floats:
        """The age at which the cumulative hazard, −ln R, reaches `total`."""

    @abstractmethod
    def mean_use(self, age: ArrayLike) -> Floats:
        """∫₀^age R: the mean use got from a part that is replaced at `age` at the latest."""

    @property
    @abstractmethod
    def mean_life(self) -> float:
        """The mean age at failure, ∫₀^∞ R."""

    @abstractmethod
    def rescaled(self, factor: float) -> "Distribution":
        """Return the same distribution with every age multiplied by `factor`."""

    def positive(self) -> "Distribution":
        """Return the distribution without negative lives. Only the normal family changes."""
        return self

    def survival(self, age: ArrayLike) -> Floats:
        return np.exp(self.log_survival(age))

    def failure_probability(self, age: ArrayLike) -> Floats:
        return -np.expm1(self.log_survival(age))

    def density(self, age: ArrayLike) -> Floats:
        return np.exp(self.log_density(age))

    def hazard(self, age: ArrayLike) -> Floats:
        return np.exp(self.log_density(age) - self.log_survival(age))

    def quantile(self, share: ArrayLike) -> Floats:
        """The age by which `share` of parts have failed; B10 is `quantile(0.1)`."""
        return self.age_at_hazard(-np.log1p(-floats(share)))

    def as_dict(self) -> dict[str, Any]:
        return {"family": self.family} | {k: float(v) for k, v in asdict(self).items()}


@dataclass(frozen=True)
class Exponential(Distribution):
    """Failures strike at random, whatever the age: R = exp(−t/scale).

    Args:
        scale: The mean life, in units of use.

    >>> from reliability.numerics import Exponential
    >>> print(Exponential(scale=1000).failure_probability(100).round(3))
    0.095
    """

    family = "exponential"
    scale: float

    def log_survival(self, age: ArrayLike) -> Floats:
        return -floats(age) / self.scale

    def log_density(self, age: ArrayLike) -> Floats:
        return floats(self.log_survival(age) - np.log(self.scale))

    def age_at_hazard(self, total: ArrayLike) -> Floats:
        return floats(total) * self.scale

    def mean_use(self, age: ArrayLike) -> Floats:
        return self.scale * self.failure_probability(age)

    @property
    def mean_life(self) -> float:
        return self.scale

    def rescaled(self, factor: float) -> Distribution:
        return Exponential(self.scale * factor)


@dataclass(frozen=True)
class Weibull(Distribution):
    """The usual distribution of a part's life: R = exp(−(t/scale)^shape).

    Args:
        shape: A number without a unit. Above 1 it means wear, and below 1 early failures.
        scale: The age by which 63.2% of parts have failed, in units of use.

    >>> from reliability.numerics import Weibull
    >>> print(Weibull(shape=2.5, scale=1000).failure_probability(1000).round(3))
    0.632
    """

    family = "weibull"
    shape: float
    scale: float

    @property
    def theta(self) -> float | None:
        """θ in R = exp(−t^δ/θ), where δ is the shape. None where it is too large to hold."""
        log_theta = self.shape * math.log(self.scale)
        return math.exp(log_theta) if abs(log_theta) < 700 else None

    def log_survival(self, age: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return -((floats(age) / self.scale) ** self.shape)

    def log_density(self, age: ArrayLike) -> Floats:
        rise = special.xlogy(self.shape - 1, floats(age) / self.scale)
        return floats(np.log(self.shape / self.scale) + rise + self.log_survival(age))

    def hazard(self, age: ArrayLike) -> Floats:
        with np.errstate(over="ignore", divide="ignore"):
            return self.shape / self.scale * (floats(age) / self.scale) ** (self.shape - 1)

    def age_at_hazard(self, total: ArrayLike) -> Floats:
        return self.scale * floats(total) ** (1 / self.shape)

    def mean_use(self, age: ArrayLike) -> Floats:
        logs = self.log_survival(age)
        failed = special.gammainc(1 + 1 / self.shape, -logs)
        return floats(floats(age) * np.exp(logs) + self.mean_life * failed)

    @property
    def mean_life(self) -> float:
        return _number(self.scale * special.gamma(1 + 1 / self.shape))

    def rescaled(self, factor: float) -> Distribution:
        return Weibull(self.shape, self.scale * factor)


@dataclass(frozen=True)
class Gamma(Distribution):
    """The part fails at the last of several random shocks: f ∝ t^(shape−1) exp(−t/scale).

    Args:
        shape: The number of shocks, which need not be whole. Above 1 it means wear.
        scale: The mean use between two shocks.

    >>> from reliability.numerics import Gamma
    >>> Gamma(shape=3, scale=400).mean_life
    1200
    """

    family = "gamma"
    shape: float
    scale: float

    def log_survival(self, age: ArrayLike) -> Floats:
        x = floats(floats(age) / self.scale)
        failed = special.gammainc(self.shape, x)
        late = failed > 0.9999  # 1 − F has lost its digits
        if not late.any():
            return floats(np.log1p(-failed))
        with np.errstate(all="ignore"):
            result = np.where(late, np.log(special.gammaincc(self.shape, x)), np.log1p(-failed))
            # Where R has underflowed, the hazard is next to its limit.
            far = self.log_density(age) - np.log((1 - (self.shape - 1) / x) / self.scale)
        return np.where(np.isneginf(result), far, result)

    def log_density(self, age: ArrayLike) -> Floats:
        x = floats(age) / self.scale
        constant = special.gammaln(self.shape) + np.log(self.scale)
        return floats(special.xlogy(self.shape - 1, x) - x - constant)

    def age_at_hazard(self, total: ArrayLike) -> Floats:
        shapes, totals = np.broadcast_arrays(self.shape, floats(total))
        x, early = np.empty(totals.shape), totals < 1
        x[early] = special.gammaincinv(shapes[early], -np.expm1(-totals[early]))
        x[~early] = special.gammainccinv(shapes[~early], np.exp(-totals[~early]))
        return floats(self.scale * x)

    def mean_use(self, age: ArrayLike) -> Floats:
        failed = special.gammainc(self.shape + 1, floats(age) / self.scale)
        return floats(floats(age) * self.survival(age) + self.mean_life * failed)

    @property
    def mean_life(self) -> float:
        return self.shape * self.scale

    def rescaled(self, factor: float) -> Distribution:
        return Gamma(self.shape, self.scale * factor)


@dataclass(frozen=True)
class Lognormal(Distribution):
    """The logarithm of the life is normal. The hazard rises, and then falls.

    Args:
        mu: The mean of ln(life), so exp(mu) is the median life in units of use.
        sigma: The standard deviation of ln(life). It has no unit.

    >>> from reliability.numerics import Lognormal
    >>> print(Lognormal(mu=7, sigma=0.5).quantile(0.5).round())
    1097.0
    """

    family = "lognormal"
    signed = ("mu",)
    mu: float
    sigma: float

    def _standard(self, age: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            return (np.log(floats(age)) - self.mu) / self.sigma

    def log_survival(self, age: ArrayLike) -> Floats:
        return floats(special.log_ndtr(-self._standard(age)))

    def log_density(self, age: ArrayLike) -> Floats:
        z = self._standard(age)
        return floats(-z * (z / 2 + self.sigma) - self.mu - np.log(self.sigma) - LOG_SQRT_2PI)

    def age_at_hazard(self, total: ArrayLike) -> Floats:
        return floats(np.exp(self.mu - self.sigma * special.ndtri_exp(-floats(total))))

    def mean_use(self, age: ArrayLike) -> Floats:
        failed = special.ndtr(self._standard(age) - self.sigma)
        return floats(floats(age) * self.survival(age) + self.mean_life * failed)

    @property
    def mean_life(self) -> float:
        with np.errstate(over="ignore"):
            return _number(np.exp(self.mu + self.sigma * self.sigma / 2))

    def rescaled(self, factor: float) -> Distribution:
        return Lognormal(self.mu + math.log(factor), self.sigma)


@dataclass(frozen=True)
class Normal(Distribution):
    """The bell curve. It gives some chance to negative lives, so policies use `positive()`.

    Args:
        mean: The centre of the curve, in units of use.
        sd: Its standard deviation, in the same unit.

    >>> from reliability.numerics import Normal
    >>> print(Normal(mean=1000, sd=200).survival(800).round(3))
    0.841
    """

    family = "normal"
    signed = ("mean",)
    mean: float
    sd: float

    @property
    def _log_mass(self) -> float:
        """ln of the share of the bell curve that this law keeps."""
        return 0.0

    def log_survival(self, age: ArrayLike) -> Floats:
        return floats(special.log_ndtr((self.mean - floats(age)) / self.sd) - self._log_mass)

    def log_density(self, age: ArrayLike) -> Floats:
        z = (floats(age) - self.mean) / self.sd
        return floats(-z * z / 2 - np.log(self.sd) - LOG_SQRT_2PI - self._log_mass)

    def age_at_hazard(self, total: ArrayLike) -> Floats:
        return floats(self.mean - self.sd * special.ndtri_exp(self._log_mass - floats(total)))

    def _use_after(self, age: ArrayLike) -> Floats:
        """∫ R from `age` on."""
        return self.sd**2 * self.density(age) - (floats(age) - self.mean) * self.survival(age)

    def mean_use(self, age: ArrayLike) -> Floats:
        ages, whole = floats(age), self._use_after(0.0)
        early = ages * self.survival(ages / 2)  # the difference below would be all rounding
        return np.where(ages < 1e-5 * whole, early, whole - self._use_after(ages))

    @property
    def mean_life(self) -> float:
        return _number(self._use_after(0.0))

    def rescaled(self, factor: float) -> Distribution:
        return type(self)(self.mean * factor, self.sd * factor)

    def positive(self) -> Distribution:
        return PositiveNormal(self.mean, self.sd)


@dataclass(frozen=True)
class PositiveNormal(Normal):
    """The normal distribution, truncated at zero so that no life is negative."""

    @property
    def _log_mass(self) -> float:
        return _number(special.log_ndtr(self.mean / self.sd))


FAMILIES: dict[str, type[Distribution]] = {
    law.family: law for law in (Weibull, Exponential, Gamma, Lognormal, Normal)
}


def parameter_names(family: str) -> list[str]:
    return [field.name for field in fields(FAMILIES[family])]


def from_dict(description: Mapping[str, Any]) -> Distribution:
    """Read `{"family": "weibull", "shape": 2.5, "scale": 1000}`, or raise InvalidInput."""
    family = description.get("family")
    if not isinstance(family, str) or family not in FAMILIES:
        message = gettext_noop("family must be one of %(families)s.")
        raise InvalidInput("distribution", message, families=", ".join(FAMILIES))
    names = parameter_names(family)
    values = {name: value for name, value in description.items() if name != "family"}
    if set(values) != set(names) or not all(map(_is_number, values.values())):
        message = gettext_noop(
            "The %(family)s family takes these numbers and no others: %(names)s."
        )
        raise InvalidInput("distribution", message, family=family, names=", ".join(names))
    return FAMILIES[family](**{name: float(value) for name, value in values.items()})


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300


def stacked(laws: Sequence[Distribution]) -> Distribution:
    """Combine distributions of one family into one object that computes for all at once."""
    columns: Any = floats([list(vars(law).values()) for law in laws]).T[:, :, None]
    return type(laws[0])(*columns)


def usable_life(distribution: Distribution) -> Distribution:
    """Return `positive()`, or raise InvalidInput if its spread is too extreme to compute with."""
    life = distribution.positive()
    if type(life) is Weibull and 0.2 < life.shape < 1e3 and 1e-90 < life.scale < 1e90:
        return life  # the usual case, which is asked about thousands of times
    try:
        with np.errstate(all="ignore"):
            early, median, late = life.quantile([0.1, 0.5, 0.9])
            mean = life.mean_life
            usable = 1e-100 < median < 1e100 and 0 < mean < 1e20 * median
            usable = usable and early > 1e-30 * median and late - early > 1e-6 * median
    except OverflowError:
        usable = False
    if isinstance(life, Normal) and life.mean < -100 * life.sd:
        usable = False
    if not usable:
        raise InvalidInput(
            "distribution", gettext_noop("These parameters are too extreme to describe a life.")
        )
    return life
