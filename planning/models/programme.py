"""The intervals that the depot works to, and the decisions that set them. No fit changes them."""

from collections.abc import Iterable
from copy import copy
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from fleet.models import Component, Record, VehicleType
from fleet.models.components import INTERVAL
from fleet.models.record import AMOUNT, Problems
from fleet.models.units import InUnit
from optimization.numerics.strategies import STRATEGIES, Sharing, Strategy
from optimization.text.strategies import words_for
from planning.models.trials import Trial
from resurs import formats

BY_AGE, NESTED = "3.1", "3.7"


def strategy_choices() -> list[tuple[str, Any]]:
    return [(each, words_for(each)[0]) for each in sorted(STRATEGIES) if each.startswith("3")]


class Task(Record):
    """When one component is renewed. With neither interval, it runs until it fails."""

    in_unit = InUnit("component__type", ("every_use",))

    component = models.OneToOneField(Component, models.PROTECT, related_name="task")
    strategy = models.CharField(_("how"), max_length=3, choices=strategy_choices, default=BY_AGE)
    every_use = models.DecimalField(_("every"), **INTERVAL)
    every_days = models.IntegerField(
        _("or every so many days"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(36_500)],
        help_text=_("With both, it is due at whichever comes first."),
    )
    legal = models.BooleanField(_("this is a limit that must never be passed"), default=False)
    labour_hours = models.DecimalField(
        _("hours of labour for one part"),
        null=True,
        blank=True,
        help_text=_("For the schedule. Empty takes the average of the logged ones."),
        **AMOUNT,
    )
    since = models.DateField(_("in force since"), null=True, editable=False, blank=True)
    # By vehicle id, the positions that were due or nearly so when fixed services were adopted.
    owed = models.JSONField(default=dict, editable=False, blank=True)

    trial: Trial | None = None  # the one that is running, where `tasks_of` has read it

    class Meta:
        ordering = ["component"]
        verbose_name = _("task")

    def __str__(self) -> str:
        return str(self.component)

    @classmethod
    def of(cls, component: Component) -> "Task":
        """Until one is adopted, it is the component's current interval, by age."""
        if not (task := getattr(component, "task", None)):
            task = cls(component_id=component.pk, every_use=component.current_interval)
            # Assigning it would also make this unsaved task the component's own.
            task._state.fields_cache["component"] = component
        return task

    def on(self, vehicle_id: int) -> "Task":
        """As it holds for one vehicle, which may be on trial. That one is never saved."""
        if not (self.trial and vehicle_id in self.trial.vehicle_ids):
            return self
        return self.with_terms(self.terms_on_trial(self.trial))

    def with_terms(self, terms: dict[str, Any]) -> "Task":
        """A copy that has other terms, and is not to be saved."""
        task = copy(self)
        vars(task).update(terms)
        return task

    def terms_on_trial(self, trial: Trial) -> dict[str, Any]:
        """A part on trial goes by its own age, since shared visits would renew it too early."""
        by_own_age = self.way.policy == "age" and not self.shares_vehicle
        longer = self.lengthened(float(trial.interval) / trial.usual_interval)
        return longer | {"strategy": self.strategy if by_own_age else BY_AGE}

    def lengthened(self, ratio: float) -> dict[str, Any]:
        """Its intervals of use and of days, times the ratio."""
        use = float(self.every_use or 0) * ratio
        use = formats.significant(use, 4) if self.every_days else use  # the ratio rests on a pace
        days = self.every_days and round(self.every_days * ratio)
        return {"every_use": Decimal(f"{use:.2f}") or None, "every_days": days}

    def is_tried_by(self, trial: Trial) -> bool:
        """False once a planner has edited the component's own interval, which is no decision."""
        return bool(self.pk) or float(self.every_use or 0) == trial.usual_interval

    @property
    def way(self) -> Strategy:
        return STRATEGIES[self.strategy]

    @property
    def shares_vehicle(self) -> bool:
        return self.way.sharing == Sharing.VEHICLE

    @property
    def terms(self) -> dict[str, Any]:
        """The fields that define the task, as a decision stores them."""
        return {
            "strategy": self.strategy,
            "every_use": self.every_use and float(self.every_use),
            "every_days": self.every_days,
            "legal": self.legal,
        }

    @property
    def marks(self) -> tuple[Any, Any] | None:
        """The task's intervals, if it is done at fixed services."""
        return (self.every_use, self.every_days) if self.way.policy == "block" else None

    def interval(self, daily_use: float | None) -> float | None:
        """The interval in units of use, for a vehicle that runs so much a day."""
        by_calendar = self.every_days and daily_use and self.every_days * daily_use
        return min(map(float, filter(None, [self.every_use, by_calendar])), default=None)

    def includes(self, other: "Task") -> bool:
        """A higher level of a cycle includes the lower ones."""
        pairs = (self.every_use, other.every_use), (self.every_days, other.every_days)
        nested = self.strategy == other.strategy == NESTED
        return nested and any(own and its and own % its == 0 for own, its in pairs)

    def affected_types(self) -> Iterable[int]:
        return [self.component.type_id]

    def problems(self) -> Problems:
        component = self.component
        longest = component.longest_interval
        if longest and self.every_use and self.every_use > longest:
            yield "every_use", _("The longest interval allowed is %s.") % formats.number(longest)
        if self.legal and not (self.every_use or self.every_days):
            yield "legal", _("A limit needs an interval.")
        if self.strategy in STRATEGIES and component.repaired and self.way.is_joint:
            yield "strategy", _("A failure of a repaired part renews nothing. Choose another way.")


class Decision(models.Model):
    """One change of a vehicle type's programme, with what was known when it was made."""

    in_unit = InUnit("type", ("changes",))

    class Source(models.TextChoices):
        ADVICE = "advice", _("A recommendation")
        STRATEGY = "strategy", _("A strategy")
        CYCLE = "cycle", _("The nested cycle")
        TYPED = "typed", _("Typed intervals")

    type = models.ForeignKey(VehicleType, models.PROTECT, related_name="decisions")
    date = models.DateField()
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    source = models.CharField(max_length=10, choices=Source)
    note = models.CharField(max_length=500, blank=True)
    # For each component: its name and id, the terms `before` and `after`, and the `evidence`.
    changes = models.JSONField()
    expected_saving = models.FloatField(null=True)  # in a year; below 0 if it costs more

    class Meta:
        ordering = ["-date", "-id"]

    def __str__(self) -> str:
        return f"{self.type}, {self.date}"

    def get_absolute_url(self) -> str:
        return reverse("decision", args=[self.pk])

    @property
    def component_ids(self) -> list[int]:
        return [each["component_id"] for each in self.changes]
