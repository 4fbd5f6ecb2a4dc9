from collections.abc import Iterable
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from fleet.models import CauseCode, Component, Depot, Record, VehicleType
from fleet.models.record import NOT_ANCIENT, Problems
from fleet.models.units import InUnit
from reliability.numerics.distributions import from_dict, usable_life
from reliability.numerics.errors import InvalidInput
from reliability.text.errors import error_message

OPTIONAL: dict[str, Any] = {"null": True, "blank": True}


class Assumptions(Record):
    """What a planner tells the analysis about one component, beyond the log."""

    in_unit = InUnit("component__type", ("distribution",))

    component = models.OneToOneField(Component, models.PROTECT, related_name="assumptions")
    distribution = models.JSONField(_("supplied distribution"), **OPTIONAL)
    date_from = models.DateField(
        _("from"),
        validators=[NOT_ANCIENT],
        help_text=_("Parts fitted earlier count from the age that they had reached."),
        **OPTIONAL,
    )
    date_to = models.DateField(_("until"), validators=[NOT_ANCIENT], **OPTIONAL)
    fitted_from = models.DateField(
        _("only parts fitted from"),
        validators=[NOT_ANCIENT],
        help_text=_("For a part that was changed or improved on that day."),
        **OPTIONAL,
    )
    depot = models.ForeignKey(
        Depot,
        models.PROTECT,
        related_name="+",
        verbose_name=_("depot"),
        help_text=_("Only the vehicles that are there now."),
        **OPTIONAL,
    )
    cause = models.ForeignKey(
        CauseCode,
        models.PROTECT,
        related_name="+",
        verbose_name=_("cause"),
        help_text=_("A failure with another cause then counts as a part removed in good order."),
        **OPTIONAL,
    )
    # Ids in a list, and not a relation, so that one history row holds the whole of a change.
    pooled_types = models.JSONField(_("pooled with"), default=list, blank=True)
    never_wears = models.BooleanField(
        _("this part cannot wear out"),
        default=False,
        help_text=_(
            "Only if you know that an old one is as good as a new one. "
            "The advice may then drop its planned renewal at once, and not in steps."
        ),
    )
    always_replaced = models.BooleanField(
        _("a failed part is always replaced by a new one"),
        default=False,
        help_text=_(
            "Resurs assumes this, unless the log says otherwise. "
            "With this ticked, it no longer asks whether the failures are really repairs."
        ),
    )

    class Meta:
        ordering = ["component"]
        verbose_name = verbose_name_plural = _("analysis settings")

    def __str__(self) -> str:
        return str(self.component)

    @classmethod
    def of(cls, component: Component) -> "Assumptions":
        return getattr(component, "assumptions", None) or cls(component=component)

    def affected_types(self) -> Iterable[int]:
        return [self.component.type_id]

    def like_components(self) -> models.QuerySet[Component]:
        """Those that could be pooled: of the same name, on other types with the same unit."""
        own = self.component
        like = Component.objects.filter(key=own.key, type__unit=own.type.unit)
        return like.exclude(pk=own.pk).select_related("type")

    def pooled_components(self) -> models.QuerySet[Component]:
        return self.like_components().filter(type__in=self.pooled_types)

    @property
    def distribution_applies(self) -> bool:
        return self.can_describe(self.component.repaired)

    def can_describe(self, repaired: bool) -> bool:
        """A repaired part's failures follow a power law, which only these families describe."""
        family = (self.distribution or {}).get("family")
        return family in ("weibull", "exponential") if repaired else bool(family)

    def readable(self, field: str, value: Any) -> Any:
        if field == "pooled_types" and value is not None:
            return [each.name for each in VehicleType.objects.filter(pk__in=value)]
        return super().readable(field, value)

    def problems(self) -> Problems:
        if self.date_from and self.date_to and self.date_to < self.date_from:
            yield "date_to", _("The period ends before it starts.")
        if self.pooled_components().count() != len(self.pooled_types):
            yield "pooled_types", _("Each type needs a component of this name, and the same unit.")
        if self.distribution is not None:
            try:
                usable_life(from_dict(self.distribution))
            except InvalidInput as error:
                yield "distribution", error_message(error)
            if not self.distribution_applies:
                yield "distribution", _("A repaired part takes a Weibull or an exponential model.")
