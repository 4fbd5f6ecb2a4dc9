"""A company's three lists of codes: for events, their causes and their effects."""

from collections.abc import Iterable
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from fleet.models.record import NamedRecord, Problems


class Kind(models.TextChoices):
    """What an event means to the analysis. A code of each name is built in."""

    FAILURE = "failure", _("Failure")
    PLANNED = "planned", _("Planned renewal")
    INSPECTION = "inspection", _("Inspection")
    READING = "reading", _("Odometer reading")
    METER_CHANGE = "meter_change", _("Odometer replaced")
    OTHER = "other", _("Other")


METER = Kind.METER_CHANGE


class Code(NamedRecord):
    name_field = "code"

    code = models.CharField(_("code"), max_length=50)
    name = models.CharField(_("meaning"), max_length=200, blank=True)
    active = models.BooleanField(_("offered in the form"), default=True)

    events: Any  # each list's reverse relation

    class Meta:
        abstract = True
        ordering = ["key"]
        constraints = [models.UniqueConstraint(fields=["key"], name="one_%(class)s_per_code")]

    @property
    def label(self) -> str:
        return f"{self.code}: {self.name}" if self.name else self.code

    def affected_types(self) -> Iterable[int]:
        return list(self.events.order_by().values_list("vehicle__type", flat=True).distinct())


class EventCode(Code):
    kind = models.CharField(
        _("kind"),
        max_length=12,
        choices=Kind,
        help_text=_("Only a failure or a planned renewal ends a part's life."),
    )
    repaired = models.BooleanField(
        _("repaired"),
        null=True,
        blank=True,
        help_text=_(
            "Yes for a repair, which leaves the part as old as it was. No for a replacement. "
            "Leave it unknown, and each component's own setting decides."
        ),
    )

    class Meta(Code.Meta):
        verbose_name = _("event code")
        verbose_name_plural = _("event codes")

    @property
    def label(self) -> str:
        if self.code == self.kind:
            return self.name or self.get_kind_display()
        return super().label

    def problems(self) -> Problems:
        yield from super().problems()
        code, kind = self.stored("code"), self.stored("kind")
        if code in Kind.values:
            for field, was in (("code", code), ("kind", kind)):
                if getattr(self, field) != was:
                    yield field, _("This cannot change on a built-in code.")
            if self.repaired and code == Kind.PLANNED:  # completing a work order logs it
                yield "repaired", _("The built-in planned renewal always makes the part new.")
        elif kind and (kind == METER) != (self.kind == METER) and self.events.exists():
            yield "kind", _("A code in use cannot start or stop meaning a replaced odometer.")


class CauseCode(Code):
    class Meta(Code.Meta):
        verbose_name = _("cause code")
        verbose_name_plural = _("cause codes")


class EffectCode(Code):
    safety_related = models.BooleanField(_("safety-related"), default=False)
    service_affecting = models.BooleanField(_("affects the service"), default=False)

    class Meta(Code.Meta):
        verbose_name = _("effect code")
        verbose_name_plural = _("effect codes")
