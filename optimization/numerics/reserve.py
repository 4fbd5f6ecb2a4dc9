"""How many spare vehicles and crews a fleet needs, and whether one more spare pays."""

from bisect import bisect_left
from dataclasses import dataclass

from reliability.numerics.errors import InvalidInput, gettext_noop, require_not_negative
from reliability.numerics.fleet_availability import MOST_VEHICLES, Fleet

HOURS_IN_YEAR = 8760
FEWEST_SPARES_TRIED = 50  # or as many as are required, if that is more
MOST_OPTIONS = 6


@dataclass(frozen=True)
class Option:
    spares: int
    crews: int
    availability: float


@dataclass(frozen=True)
class NextSpare:
    availability: float
    hours_saved: float  # of required vehicles that are missing, in a year
    saving: float  # in a year, after the spare's own cost
    pays: bool


def fewest_for(fleet: Fleet, target: float) -> list[Option]:
    """List the smallest combinations of spare vehicles and crews that reach an availability.

    Availability never falls with another spare or crew, so each is found by bisection.

    Args:
        fleet: The fleet. Its present numbers of spares and crews are ignored.
        target: The share of time, between 0 and 1, for which enough vehicles must be fit.

    Returns:
        Up to six options with their `spares`, `crews` and `availability`, from the fewest crews
        to the fewest spares. The list is empty if the target is out of reach.

    >>> from optimization.numerics import fewest_for
    >>> from reliability.numerics import Fleet
    >>> fleet = Fleet(vehicles=22, required=20, failure_rate=1 / 500, repair_rate=1 / 8)
    >>> [(option.spares, option.crews) for option in fewest_for(fleet, target=0.99)]
    [(3, 1), (2, 2)]
    """
    if not 0 < target < 1:
        raise InvalidInput("target", gettext_noop("Must be above 0 and below 1."))
    most = min(max(fleet.required, FEWEST_SPARES_TRIED), MOST_VEHICLES - fleet.required)
    ample = fleet.required + most

    def reaches(spares: int, crews: int) -> bool:
        return fleet.with_spares(spares, crews).availability >= target

    def fewest_crews(spares: int) -> int:
        return 1 + bisect_left(range(1, ample + 1), True, key=lambda crews: reaches(spares, crews))

    def fewest_spares(crews: int) -> int:
        return bisect_left(range(most + 1), True, key=lambda spares: reaches(spares, crews))

    options: list[Option] = []
    floor, spares = fewest_spares(ample), most
    while spares >= floor:
        crews = fewest_crews(floor if len(options) == MOST_OPTIONS - 1 else spares)
        spares = fewest_spares(crews)
        options.append(Option(spares, crews, fleet.with_spares(spares, crews).availability))
        spares -= 1
    return options


def next_spare(fleet: Fleet, cost_spare: float, loss_short: float) -> NextSpare:
    """Work out whether one more spare vehicle pays.

    Args:
        fleet: The fleet as it is today.
        cost_spare: The cost of keeping a spare for a year.
        loss_short: The loss for each hour that one required vehicle is missing.

    Returns:
        The new `availability`, the vehicle `hours_saved` in a year of 8,760 hours, the yearly
        `saving` after the spare's own cost, and whether it `pays`.

    >>> from optimization.numerics import next_spare
    >>> from reliability.numerics import Fleet
    >>> fleet = Fleet(vehicles=22, required=20, failure_rate=1 / 500, repair_rate=1 / 8)
    >>> spare = next_spare(fleet, cost_spare=15_000, loss_short=200)
    >>> round(spare.hours_saved), spare.pays
    (141, True)
    """
    require_not_negative(cost_spare=cost_spare, loss_short=loss_short)
    larger = fleet.with_spares(fleet.spares + 1)
    hours = HOURS_IN_YEAR * (fleet.shortfall - larger.shortfall)
    saving = hours * loss_short - cost_spare
    return NextSpare(larger.availability, hours, saving, saving > 0)
