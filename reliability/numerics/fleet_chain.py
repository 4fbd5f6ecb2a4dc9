"""The chance that a fleet can field the vehicles that its service requires.

After Maciejczyk and Zdziennicki, with any number of spares and crews.
"""

import math

import numpy as np
from scipy import special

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
    _check(vehicles, required, failure_rate, repair_rate, reserve, crews)
    if failure_rate == 0:
        return 1.0
    spares = vehicles - required
    down = np.arange(vehicles if fails_while_short else spares + 1)
    working = np.minimum(vehicles - down, required) if reserve == "cold" else vehicles - down
    repairing = np.minimum(down + 1, min(crews, vehicles))
    steps = np.log(working / repairing) + math.log(failure_rate) - math.log(repair_rate)
    weights = np.concatenate([[0.0], np.cumsum(steps)])
    return min(1.0, math.exp(special.logsumexp(weights[: spares + 1]) - special.logsumexp(weights)))


def _check(
    vehicles: int, required: int, failure_rate: float, repair_rate: float, reserve: str, crews: int
) -> None:
    if not 1 <= vehicles <= MOST_VEHICLES:
        raise InvalidInput(
            "vehicles", gettext_noop("Must be from 1 to %(most)d."), most=MOST_VEHICLES
        )
    if not 1 <= required <= vehicles:
        raise InvalidInput(
            "required",
            gettext_noop("Must be from 1 to the number of vehicles, %(vehicles)d."),
            vehicles=vehicles,
        )
    if not 0 <= failure_rate < math.inf:
        raise InvalidInput("failure_rate", gettext_noop("Must be zero or more."))
    if not 0 < repair_rate < math.inf:
        raise InvalidInput("repair_rate", gettext_noop("Must be above zero."))
    if crews < 1:
        raise InvalidInput("crews", gettext_noop("Must be 1 or more."))
    if reserve not in RESERVES:
        raise InvalidInput("reserve", gettext_noop("Must be none, hot or cold."))
    if reserve == "none" and required != vehicles:
        raise InvalidInput(
            "reserve", gettext_noop("With no reserve, every vehicle must be required.")
        )
