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
    """The ways to reach a target in which no spare and no crew could be dropped.

    They run from the fewest crews to the fewest spares, and there are none if it is out of reach.
    Availability never falls with another spare or crew, so each is found by halving.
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
    """`cost_spare` is for a year, and `loss_short` for each hour that one vehicle is missing."""
    require_not_negative(cost_spare=cost_spare, loss_short=loss_short)
    larger = fleet.with_spares(fleet.spares + 1)
    hours = HOURS_IN_YEAR * (fleet.shortfall - larger.shortfall)
    saving = hours * loss_short - cost_spare
    return NextSpare(larger.availability, hours, saving, saving > 0)
