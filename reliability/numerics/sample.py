"""A checked set of lives, and its likelihood under a distribution."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reliability.numerics.distributions import Distribution, Floats, floats
from reliability.numerics.errors import InvalidInput, gettext_noop

Flags = NDArray[np.bool_]

SMALLEST_AGE, LARGEST_AGE = 1e-30, 1e30
LARGEST_COUNT = 1e9


@dataclass(frozen=True, eq=False)
class Sample:
    """The lives of one kind of part. Build it with `Sample.of`, which checks them.

    `Sample.of` takes one value for each life in each argument. Ages may be in any unit of use,
    such as km, hours or days, and every result is then in that unit.

    Args:
        ages: The part's age when it failed, was removed, or was last seen running.
        failed: True for a failure. False for a part that still worked (right-censored).
        entries: The part's age when its records began. The default, 0, is from new.
        counts: How many identical lives the row stands for. The default is 1.
        last_good: For a failure found at an inspection, the last age at which the part was
            known to work. None means that the age at failure is exact.

    >>> from reliability.numerics import Sample
    >>> lives = Sample.of([410, 560, 600], failed=[True, True, False], counts=[1, 1, 8])
    >>> lives.size, lives.failures
    (10, 2)
    """

    ages: Floats
    failed: Flags
    entries: Floats
    counts: Floats
    last_good: Floats

    @classmethod
    def of(
        cls,
        ages: ArrayLike,
        failed: ArrayLike,
        entries: ArrayLike | None = None,
        counts: ArrayLike | None = None,
        last_good: ArrayLike | None = None,
    ) -> "Sample":
        """Check the lives, raising InvalidInput that names the first impossible value.

        `last_good` holds None or NaN for a failure whose age is known exactly.
        """
        age = floats(ages).ravel()
        if len(age) and not (age.min() >= SMALLEST_AGE and age.max() <= LARGEST_AGE):
            _require("ages", age, np.isfinite(age) & (age > 0), gettext_noop("a number above zero"))
            in_range = (age >= SMALLEST_AGE) & (age <= LARGEST_AGE)
            _require("ages", age, in_range, gettext_noop("between 1e-30 and 1e30"))

        flag = _column("failed", failed, len(age), 0)
        ended = flag == 1
        _require("failed", flag, ended | (flag == 0), gettext_noop("true or false"))

        entry = _column("entries", entries, len(age), 0)
        if entries is not None:
            fits = (entry >= 0) & (entry < age)
            _require("entries", entry, fits, gettext_noop("zero or more, and below the life's age"))

        count = _column("counts", counts, len(age), 1)
        if counts is not None:
            whole = (count >= 1) & (count <= LARGEST_COUNT) & (count == np.floor(count))
            _require("counts", count, whole, gettext_noop("a whole number from 1 to 1e9"))

        if last_good is None:
            return cls(age, ended, entry, count, age)
        good = _column("last_good", last_good, len(age), np.nan)
        good = np.where(np.isnan(good), age, good)
        fits = (good >= 0) & (good <= age)
        _require("last_good", good, fits, gettext_noop("from zero to the life's age"))
        # A part was good when watching began, and a survivor was good at its end.
        return cls(age, ended, entry, count, np.where(ended, np.maximum(good, entry), age))

    @cached_property
    def size(self) -> int:
        return int(self.counts.sum())

    @cached_property
    def failures(self) -> int:
        return int(self.counts[self.failed].sum())

    @cached_property
    def bracketed(self) -> Flags:
        """Flag the failures that are known only to lie between two ages (interval-censored)."""
        return self.last_good < self.ages

    @cached_property
    def exact(self) -> Flags:
        return self.failed & ~self.bracketed

    @cached_property
    def truncated(self) -> Flags:
        return self.entries > 0

    @cached_property
    def midpoints(self) -> Floats:
        """The ages, with each bracketed failure at the middle of its bracket."""
        return (self.last_good + self.ages) / 2

    @cached_property
    def is_complete(self) -> bool:
        """Every life was watched from new to a failure whose age is known."""
        return bool(self.exact.all() and not self.truncated.any())

    def merged(self) -> "Sample":
        """Return the same lives in order of age, with identical ones counted in one row."""
        columns = self.ages, self.failed, self.entries, self.last_good
        order = np.lexsort(columns[::-1])
        ordered = [column[order] for column in columns]
        is_new = np.ones(len(order), dtype=bool)
        is_new[1:] = np.any([column[1:] != column[:-1] for column in ordered], axis=0)
        counts = floats(np.bincount(np.cumsum(is_new) - 1, weights=self.counts[order]))
        ages, failed, entries, last_good = (column[is_new] for column in ordered)
        return Sample(floats(ages), failed == 1, floats(entries), counts, floats(last_good))

    def with_failures(self, wanted: Flags) -> "Sample":
        """Keep the wanted failures, and censor the others at the age when they last worked."""
        failed = self.failed & wanted
        ages = np.where(failed, self.ages, self.last_good)
        columns = ages, failed, self.entries, self.counts, self.last_good
        watched = ages > self.entries
        return Sample(*(column[watched] for column in columns))  # type: ignore[arg-type]

    def rescaled(self, factor: float) -> "Sample":
        ages, entries, last_good = (e * factor for e in (self.ages, self.entries, self.last_good))
        return Sample(ages, self.failed, entries, self.counts, last_good)

    def log_likelihood(self, law: Distribution) -> float:
        """Σ ln f(failure) + Σ ln R(survivor) + Σ ln P(bracket) − Σ ln R(entry)."""
        (failures, failing), (ages, lasting) = self._terms
        total = failing @ law.log_density(failures) + lasting @ law.log_survival(ages)
        if self._has_brackets:
            opens = self.last_good[self.bracketed]
            before = np.where(opens > 0, law.log_survival(opens), 0.0)
            after = law.log_survival(self.ages[self.bracketed])
            total += self.counts[self.bracketed] @ log_difference(before, after)
        return float(total)

    @cached_property
    def _terms(self) -> tuple[tuple[Floats, Floats], tuple[Floats, Floats]]:
        """Return the ages at which the likelihood needs ln f and ln R, each with their weights."""
        running, late = ~self.failed, self.truncated
        ages = np.append(self.ages[running], self.entries[late])
        weights = np.append(self.counts[running], -self.counts[late])
        return (self.ages[self.exact], self.counts[self.exact]), (ages, weights)

    @cached_property
    def _has_brackets(self) -> bool:
        return bool(self.bracketed.any())


def log_difference(larger: Floats, smaller: Floats) -> Floats:
    """ln(e^larger − e^smaller)."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return larger + np.log(-np.expm1(smaller - larger))


def _column(field: str, values: ArrayLike | None, length: int, default: float) -> Floats:
    if values is None:
        return np.full(length, default, dtype=np.float64)
    column = floats(values).ravel()
    if len(column) != length:
        message = gettext_noop("There are %(given)d values for %(length)d ages.")
        raise InvalidInput(field, message, given=len(column), length=length)
    return column


def _require(field: str, values: Floats, good: Flags, expected: str) -> None:
    if not good.all():
        index = int(np.argmin(good))
        raise InvalidInput(
            field,
            gettext_noop("Value %(number)d is %(value)s, but must be %(expected)s."),
            number=index + 1,
            value=f"{values[index]:.15g}",
            expected=expected,
        )
