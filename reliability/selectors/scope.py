"""Select the lives for an analysis by period, depot and cause, and pool other vehicle types."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import compress
from typing import Any

from django.utils.translation import gettext as _

from fleet.models import Component, VehicleType
from fleet.selectors.log import Entry
from fleet.selectors.observation import Observation, TypeLog
from reliability.models import Assumptions
from reliability.selectors.lives import (
    FAILURE,
    Ending,
    Life,
    Lives,
    build_lives,
    fitting_days,
    renewals_of,
)

Reader = Callable[[VehicleType], TypeLog]

LEAST_STEP = 0.01  # of an odometer


@dataclass(frozen=True)
class Source:
    """One vehicle type's share of the lives."""

    component: Component
    log: TypeLog  # of the vehicles in scope
    lives: Lives


def gather_lives(component: Component, read: Reader) -> tuple[list[Source], int]:
    """The component's own source first, and how many pooled types could not be used."""
    wanted = Assumptions.of(component)
    own = _source(component, wanted, read)
    others = [_source(each, wanted, read) for each in wanted.pooled_components()]
    # Whole sets are alike only where they are as large, which pooled types need not be.
    usable = [each for each in others if not (own.lives.whole_set or each.lives.whole_set)]
    return [own, *usable], len(wanted.pooled_types) - len(usable)


def failures_of(sources: Sequence[Source]) -> list[Entry]:
    """Return all the component's failures on the vehicles in scope, whether used or not."""
    logs = (renewals_of(each, s.component) for s in sources for each in s.log.observations)
    return [entry for entries in logs for entry in entries if entry.kind == FAILURE]


def describe_scope(wanted: Assumptions, sources: Sequence[Source]) -> dict[str, Any]:
    """The scope by name, as a result keeps it."""
    return {
        "date_from": wanted.date_from and wanted.date_from.isoformat(),
        "date_to": wanted.date_to and wanted.date_to.isoformat(),
        **({"fitted_from": wanted.fitted_from.isoformat()} if wanted.fitted_from else {}),
        "depot": wanted.depot and wanted.depot.name,
        "cause": wanted.cause and wanted.cause.code,
        "pooled_types": [each.log.type.name for each in sources[1:]],
        "family": wanted.component.family or None,
        "repaired": wanted.component.repaired,
    }


def in_words(scope: dict[str, Any]) -> list[str]:
    texts = {
        "date_from": _("from %s"),
        "date_to": _("until %s"),
        "fitted_from": _("parts fitted from %s only"),
        "depot": _("vehicles of %s only"),
        "cause": _("failures caused by %s only"),
        "pooled_types": _("pooled with %s"),
    }
    values = scope | {"pooled_types": ", ".join(scope.get("pooled_types", ()))}
    return [text % values[name] for name, text in texts.items() if values.get(name)]


def _source(component: Component, wanted: Assumptions, read: Reader) -> Source:
    log = read(component.type).for_lives
    if wanted.depot_id:
        log = log.of_vehicles(lambda vehicle: vehicle.depot_id == wanted.depot_id)
    found = build_lives(log.observations, component, wanted.component.repaired, wanted.cause_id)
    if log.health.gaps:
        found.lives = list(_without_gaps(found.lives, log, component))
    if wanted.date_from or wanted.date_to:
        period = wanted.date_from or date.min, wanted.date_to or date.max
        _keep_period(found, log.observations, component, *period)
    if first := wanted.fitted_from:
        pairs = zip(
            found.lives, fitting_days(found.lives, log.observations, component), strict=True
        )
        found.lives = [life for life, day in pairs if day and day >= first]
    return Source(component, log, found)


def _without_gaps(lives: Sequence[Life], log: TypeLog, component: Component) -> Iterator[Life]:
    """Nobody watches a part while the log is not kept. Its life is taken up again afterwards."""
    stretches = list(log.health.without_gaps(date.min, date.max))
    spans = {
        seen.vehicle.pk: [
            _span(seen, component, first, last)
            for first, last in stretches
            if first <= seen.last_day and seen.first_day <= last
        ]
        for seen in log.observations
    }
    for life in lives:
        for part in filter(None, (_within(life, *span) for span in spans[life.vehicle])):
            yield part if part.age == life.age else part._replace(ending=Ending.UNLOGGED.value)


def _keep_period(
    found: Lives, observations: Sequence[Observation], component: Component, first: date, last: date
) -> None:
    """A life that began earlier is truncated, and one that ended later is censored."""
    spans = {each.vehicle.pk: _span(each, component, first, last) for each in observations}
    parts = (_within(life, *spans[life.vehicle]) for life in found.lives)
    found.lives = [life for life in parts if life]
    inside = {e.id for each in observations for e in each.entries if first <= e.date <= last}
    found.left_out = [each for each in found.left_out if each.event in inside or not each.event]


def _span(seen: Observation, component: Component, first: date, last: date) -> tuple[float, float]:
    """The period in use. A renewal counts by its date, even where its odometer disagrees."""
    opens, closes = seen.span(first, last)
    placed = [
        (entry.date, use)
        for entry in renewals_of(seen, component)
        if (use := seen.places[entry.id].use) is not None
    ]
    inside = [use for day, use in placed if first <= day <= last]
    opens = max([opens, *(use for day, use in placed if day < first)])
    closes = min([closes, *(use - LEAST_STEP for day, use in placed if day > last)])
    return min([opens, *(use - LEAST_STEP for use in inside)]), max([closes, *inside])


def _within(life: Life, opens: float, closes: float) -> Life | None:
    entry, end = max(life.entry, opens - life.fitted_at), closes - life.fitted_at
    if end < life.age:
        life = life._replace(age=end, ended=None, ending=Ending.PERIOD_END.value)
    if life.age - entry < 1e-3:
        return None
    inside = [entry < at <= life.age for at in life.repairs]
    ages, events = list(compress(life.repairs, inside)), list(compress(life.repair_events, inside))
    return life._replace(entry=entry, repairs=ages, repair_events=events)
