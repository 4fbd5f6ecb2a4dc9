"""Find the same component on other vehicle types, whose lives help a part with few failures.

A lender's lives are those of its own latest analysis, so that no other type's log is read. They
never depend on what is borrowed, so two types cannot keep each other's analyses going.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db import transaction

from fleet.models import Component, VehicleType
from fleet.services.changes import ANALYSIS
from reliability.analysis.model import LEAST_AGREEMENT
from reliability.models import Analysis, Assumptions
from reliability.numerics.sample import Sample
from reliability.selectors import scope
from reliability.selectors.lives import Life, failure_counts, sample_of
from resurs import jobs
from resurs.models import Job

MOST_LENDERS = 4  # those with most failures
SAME_EXPOSURE = 0.02  # a lender's parts may age by this share before its borrowers are analysed
OFFERED = "pk", "failures", "exposure"


class Offer(NamedTuple):
    component: int
    failures: int
    exposure: float


@dataclass(frozen=True)
class Lender:
    vehicle_type: str
    offer: Offer
    sample: Sample


def lenders_to(component: Component, read: scope.Reader) -> list[Lender]:
    if component._state.adding:  # made up for a study, and like no other
        return []
    wanted = Assumptions.of(component)
    if read(component.type).until:
        return _as_they_stood(wanted, read)
    offers = _Offers([component.key]).to(component.key, component.type, wanted.pooled_types)
    rows = Analysis.objects.filter(pk__in=[each.component for each in offers], failures__gt=0)
    found = {
        offer[0]: Lender(name, Offer(*offer), sample_of([Life(*row) for row in lives]))
        for name, lives, *offer in rows.values_list("component__type__name", "life_rows", *OFFERED)
    }
    return [found[each.component] for each in offers if each.component in found]


def record_lenders(analysis: Analysis, lenders: Sequence[Lender]) -> None:
    """Record the lenders that agree, and all that were on offer, to notice when they change."""
    shares = analysis.details.pop("agreement", ())
    analysis.details["offers"] = [list(each.offer) for each in lenders]
    analysis.details["borrowed_from"] = [
        {"vehicle_type": each.vehicle_type, "failures": each.offer.failures, "agreement": share}
        for each, share in zip(lenders, shares, strict=False)
        if share >= LEAST_AGREEMENT
    ]


def refresh_borrowers() -> None:
    """Call this in the transaction that stores a type's analyses.

    It waits for no other type's job, since that may be storing too and waiting for this one.
    The second look, after the commit, sees what such a job has stored meanwhile.
    """
    if outdated := _outdated_borrowers():
        free = Job.objects.select_for_update(skip_locked=True)
        free = free.filter(kind=ANALYSIS, subject__in=outdated)
        jobs.request(ANALYSIS, free.values_list("subject", flat=True))

    def look_again() -> None:
        waiting = Job.objects.waiting().filter(kind=ANALYSIS).values_list("subject", flat=True)
        if late := _outdated_borrowers() - set(waiting):
            jobs.request(ANALYSIS, late)

    transaction.on_commit(look_again, robust=True)


def _outdated_borrowers() -> set[int]:
    """Of every name, since a lender that has been renamed no longer shares its borrowers' name."""
    rows = Analysis.objects.filter(details__has_key="offers")
    columns = "key", "type", "assumptions__pooled_types"
    borrowers = list(rows.values_list(*(f"component__{e}" for e in columns), "details__offers"))
    offers, types = _Offers({row[0] for row in borrowers}), VehicleType.objects.in_bulk()
    return {
        type_id
        for key, type_id, pooled, taken in borrowers
        if not _are_alike(offers.to(key, types[type_id], pooled or ()), taken)
    }


def _are_alike(offers: Sequence[Offer], taken: Sequence[Any]) -> bool:
    return len(offers) == len(taken) and all(
        [now.component, now.failures] == then[:2]
        and math.isclose(now.exposure, then[2], rel_tol=SAME_EXPOSURE)
        for now, then in zip(offers, taken, strict=True)
    )


class _Offers:
    """What the stored analyses of components with these names have to lend."""

    def __init__(self, keys: Iterable[str]) -> None:
        rows = Analysis.objects.filter(component__key__in=keys, as_system=False, failures__gt=0)
        self._found: dict[tuple[str, str], list[tuple[int, Offer]]] = defaultdict(list)
        for key, unit, type_id, narrowed, *offer in rows.order_by(
            "-failures", "component__type__key"
        ).values_list(
            *("component__key", "component__type__unit", "component__type", "basis__scope"),
            *OFFERED,
        ):
            if not (narrowed and (narrowed["cause"] or narrowed["pooled_types"])):
                self._found[key, unit].append((type_id, Offer(*offer)))

    def to(self, key: str, own: VehicleType, pooled: Iterable[int]) -> list[Offer]:
        """Types that are pooled are in the part's own lives already."""
        taken = {own.pk, *pooled}
        return [e for type_id, e in self._found[key, own.unit] if type_id not in taken][
            :MOST_LENDERS
        ]


def _as_they_stood(wanted: Assumptions, read: scope.Reader) -> list[Lender]:
    """For a backtest, which may know nothing that was logged later."""
    found = []
    for other in wanted.like_components().exclude(type__in=wanted.pooled_types):
        its = Assumptions.of(other)
        if its.cause_id or its.pooled_types:
            continue
        built = scope.gather_lives(other, read)[0][0].lives
        failures = sum(failure_counts(built.lives))
        if failures and not built.as_system:
            offer = Offer(other.pk, failures, sum(life.age - life.entry for life in built.lives))
            found.append(Lender(other.type.name, offer, sample_of(built.lives)))
    return sorted(found, key=lambda each: -each.offer.failures)[:MOST_LENDERS]
