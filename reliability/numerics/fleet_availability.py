"""The chance that a fleet can field the vehicles that its service requires.

After Maciejczyk and Zdziennicki, with any number of spares and crews.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from reliability.numerics.distributions import Floats, floats
from reliability.numerics.errors import InvalidInput, gettext_noop

RESERVES = ("none", "hot", "cold")
MOST_VEHICLES = 100_000


def fleet_availability(
    vehicles: int,
    required: int,
    failure_rate: float,
    repair_rate: float,
    reserve: str = "hot",
    crews: int = 1,
    fails_while_short: bool = False,
) -> float:
    """The long-run probability that at least `required` vehicles are fit.

    The number of vehicles down is a birth–death chain. Each working vehicle fails at λ, and each
    crew repairs one vehicle at μ. A hot reserve works and can fail; a cold one cannot; "none"
    means that there is no spare. Unless `fails_while_short`, a fleet that is short stands still.
    Probabilities are summed as logarithms, so large fleets do not overflow.
    """
    fleet = Fleet(vehicles, required, failure_rate, repair_rate, reserve, crews, fails_while_short)
    return fleet.availability


@dataclass(frozen=True)
class Fleet:
    """A fleet with its spare vehicles and repair crews, in the long run.

    `availability` is the share of time for which at least `required` vehicles are fit, and
    `shortfall` is the mean number of required vehicles that are missing.

    Args:
        vehicles: How many there are, spares included.
        required: How many the service needs.
        failure_rate: Failures of one working vehicle per unit of time, such as an hour.
        repair_rate: Repairs by one busy crew per the same unit: 1 ÷ the mean repair time.
        reserve: "hot" if spares work too and can fail, "cold" if they stand by and cannot, or
            "none" if there are no spares.
        crews: How many vehicles can be repaired at once.
        fails_while_short: True if the fit vehicles keep working while too few are fit. By
            default the fleet then stands still.

    >>> from reliability.numerics import Fleet
    >>> fleet = Fleet(vehicles=22, required=20, failure_rate=1 / 500, repair_rate=1 / 8)
    >>> round(fleet.availability, 3)
    0.975
    """

    vehicles: int
    required: int
    failure_rate: float
    repair_rate: float
    reserve: str = "hot"
    crews: int = 1
    fails_while_short: bool = False

    def __post_init__(self) -> None:
        in_range = gettext_noop("Must be from 1 to %(most)d.")
        if not 1 <= self.vehicles <= MOST_VEHICLES:
            raise InvalidInput("vehicles", in_range, most=MOST_VEHICLES)
        if not 1 <= self.required <= self.vehicles:
            message = gettext_noop("Must be from 1 to the number of vehicles, %(vehicles)d.")
            raise InvalidInput("required", message, vehicles=self.vehicles)
        if not 0 <= self.failure_rate < math.inf:
            raise InvalidInput("failure_rate", gettext_noop("Must be zero or more."))
        if not 0 < self.repair_rate < math.inf:
            raise InvalidInput("repair_rate", gettext_noop("Must be above zero."))
        if not 1 <= self.crews <= MOST_VEHICLES:
            raise InvalidInput("crews", in_range, most=MOST_VEHICLES)
        if self.reserve not in RESERVES:
            raise InvalidInput("reserve", gettext_noop("Must be none, hot or cold."))
        if self.reserve == "none" and self.spares:
            message = gettext_noop("With no reserve, every vehicle must be required.")
            raise InvalidInput("reserve", message)

    @property
    def spares(self) -> int:
        return self.vehicles - self.required

    @cached_property
    def chances(self) -> Floats:
        """The long-run probability that 0, 1, 2 and so on vehicles are down."""
        if self.failure_rate == 0:
            return np.ones(1)
        down = np.arange(self.vehicles if self.fails_while_short else self.spares + 1)
        fit = self.vehicles - down
        working = np.minimum(fit, self.required) if self.reserve == "cold" else fit
        repairing = np.minimum(down + 1, min(self.crews, self.vehicles))
        steps = (
            np.log(working / repairing) + math.log(self.failure_rate) - math.log(self.repair_rate)
        )
        return floats(special.softmax(np.concatenate([[0.0], np.cumsum(steps)])))

    @property
    def availability(self) -> float:
        return min(1.0, float(self.chances[: self.spares + 1].sum()))

    @property
    def shortfall(self) -> float:
        """The mean number of required vehicles that are missing."""
        short = self.chances[self.spares + 1 :]
        return float(short @ np.arange(1, len(short) + 1))

    def with_spares(self, spares: int, crews: int | None = None) -> "Fleet":
        reserve = "hot" if self.reserve == "none" else self.reserve
        vehicles = self.required + spares
        return replace(self, vehicles=vehicles, reserve=reserve, crews=crews or self.crews)
