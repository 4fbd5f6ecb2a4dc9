"""Read the events to learn from, the codes that may be given, and the stored suggestions."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Count, F, OuterRef, Q, QuerySet, Subquery, Sum, Window
from django.db.models.functions import Left, RowNumber

from fleet.models import CauseCode, Component, Event, Kind
from fleet.selectors.observation import RENEWING
from reliability.models import BulkCoding, Learning, Suggestion, Target
from reliability.numerics.descriptions.classifier import Classifier
from reliability.numerics.descriptions.features import MOST_LETTERS
from resurs.cache import VersionedCache

SHOWN_OF_A_CODE = 3

# The kinds of event that should have the field. One with no event code yet may be of any kind.
KINDS = {Target.COMPONENT: RENEWING, Target.CAUSE: (Kind.FAILURE,)}

_CLASSIFIERS = VersionedCache[int, Classifier | None](most=len(Target))


class Choices:
    """The codes that an event may be given, by their keys.

    A component belongs to a vehicle type. Those of one name share a key, and are learnt as one.
    """

    def __init__(self, target: Target, type_ids: Iterable[int | None] | None = None) -> None:
        self.target = target
        self._by_type: dict[int | None, dict[str, Any]] = defaultdict(dict)
        if target == Target.CAUSE:
            self._by_type[None] = {e.key: e for e in CauseCode.objects.filter(active=True)}
            return
        parts = Component.objects.order_by("key")
        for part in parts if type_ids is None else parts.filter(type__in=type_ids):
            self._by_type[part.type_id][part.key] = part

    def scope(self, type_id: int | None) -> int | None:
        """The type, where the choices depend on it."""
        return type_id if self.target == Target.COMPONENT else None

    def of(self, type_id: int | None) -> dict[str, Any]:
        return self._by_type[self.scope(type_id)]

    def labels(self, type_id: int | None) -> dict[str, str]:
        return {key: label_of(code) for key, code in self.of(type_id).items()}

    def all_labels(self) -> dict[str, str]:
        return {key: label for pk in list(self._by_type) for key, label in self.labels(pk).items()}


def label_of(code: Component | CauseCode) -> str:
    return code.name if isinstance(code, Component) else code.label


def causes_are_in_use() -> bool:
    """With fewer than two cause codes, there is nothing to tell apart."""
    return CauseCode.objects.filter(active=True)[1:].exists()


def uncoded_events(target: Target) -> QuerySet[Event]:
    wants_one = Q(code=None) | Q(code__kind__in=KINDS[target])
    return _described().filter(wants_one, **{target.field: None})


def coded_events(target: Target) -> QuerySet[Event]:
    """Each has a `way`, which is None unless it was coded in bulk."""
    codes = Component if target == Target.COMPONENT else CauseCode
    # A code that is gone was merged into another, which is no person's correction of the event.
    still_holds = Q(code=OuterRef(target.field)) | ~Q(code__in=codes.objects.values("pk"))
    notes = BulkCoding.objects.filter(still_holds, event=OuterRef("pk"), target=target)
    coded = _described().filter(**{f"{target.field}__isnull": False})
    return coded.annotate(way=Subquery(notes.values("way")))


def _described() -> QuerySet[Event]:
    """Newest first. Each has as `start` as much of its description as is read."""
    events = Event.objects.filter(voided=False).exclude(description="").order_by("-date", "-id")
    return events.annotate(start=Left("description", MOST_LETTERS))


def classifier_of(learning: Learning) -> Classifier | None:
    def load() -> Classifier | None:
        stored = Learning.objects.filter(pk=learning.pk).values_list("classifier", flat=True)
        return Classifier.from_bytes(bytes(stored.first() or b""))

    return _CLASSIFIERS.one(learning.pk, learning.computed_at, load)


def suggestions_for(target: Target) -> QuerySet[Suggestion]:
    return Suggestion.objects.filter(target=target).defer("events").order_by("rank")


@dataclass
class SureCode:
    """All the sure suggestions of one code."""

    code: str
    label: str
    events: int
    groups: int
    least_sure: list[Suggestion] = field(default_factory=list)


def sure_codes(target: Target, labels: dict[str, str]) -> list[SureCode]:
    """The code with the most events comes first."""
    sure = suggestions_for(target).exclude(sure_since=None)
    totals = sure.values_list("code").annotate(all=Sum("size"), groups=Count("key"))
    found = {
        code: SureCode(code, labels[code], events, groups)
        for code, events, groups in totals.order_by("-all", "code")
        if code in labels
    }
    place = Window(RowNumber(), partition_by=F("code"), order_by=["confidence", "rank"])
    for each in sure.annotate(place=place).filter(place__lte=SHOWN_OF_A_CODE).order_by("place"):
        if each.code in found:
            found[each.code].least_sure.append(each)
    return list(found.values())
