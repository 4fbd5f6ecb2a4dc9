"""The base class of a what-if study, and the form fields that studies share."""

import json
from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple

from django import forms
from django.utils.translation import gettext_lazy as _

from fleet.forms.fields import TypedFloat
from fleet.models import Unit
from reliability.forms.distribution import distribution_fields, read_distribution
from reliability.numerics.distributions import Distribution, from_dict
from reliability.numerics.errors import InvalidInput
from reliability.numerics.tabulated import Tabulated
from reliability.text.errors import error_message

Inputs = dict[str, Any]  # field → value, and the name of each set of rows → a list of the same

FROM_THE_LOG = Tabulated.family, _("As found in the log")
STEP_FIELDS = "longest_seen", "longest_step"


class Source(NamedTuple):
    pk: int
    label: str


class StudyForm(forms.Form):
    use_required_attribute = False  # a blank row is no error
    life_after: ClassVar[int | None] = None  # with a lifetime model after so many of its fields
    seldom: ClassVar[tuple[str, ...]] = ()  # fields that are shown only with a value

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.life_after is not None:
            own, life = list(self.fields.items()), distribution_fields()
            life["model"] = forms.CharField(
                label=FROM_THE_LOG[1], required=False, widget=forms.HiddenInput
            )
            if self.data.get(self.add_prefix("model")):
                family: Any = life["family"]
                family.choices = [FROM_THE_LOG, *family.choices]
            self.fields = dict([*own[: self.life_after], *life.items(), *own[self.life_after :]])
        for name in (*STEP_FIELDS, *self.seldom):  # out of the way of a part that has none
            if name in self.fields and not self.data.get(self.add_prefix(name)):
                self.fields[name].widget = forms.HiddenInput()

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if self.life_after is not None:
            law = self._read_law()
            for name in ("model", *distribution_fields()):
                given.pop(name, None)
            given["distribution"] = law
        if percent := given.pop("least_reliability_percent", None):
            given["least_reliability"] = percent / 100
        return given

    def _read_law(self) -> Distribution | None:
        if self.cleaned_data.get("family") != FROM_THE_LOG[0]:
            description = read_distribution(self)
            return from_dict(description) if description else None
        try:
            return Tabulated.from_dict(json.loads(self.cleaned_data["model"]))
        except (KeyError, ValueError, RecursionError):
            self.add_error("family", _("The log's model was lost. Fill the page in again."))
            return None

    def refuse(self, error: InvalidInput) -> None:
        names = {"least_reliability": "least_reliability_percent", "distribution": "family"}
        field = names.get(error.field, error.field)
        self.add_error(field if field in self.fields else None, error_message(error))


class Rows(NamedTuple):
    form: type[StudyForm]
    build: Any  # takes a row's values by name
    title: Any
    add_label: Any


class Study(ABC):
    slug: ClassVar[str]
    title: ClassVar[Any]
    purpose: ClassVar[Any]
    form: ClassVar[type[StudyForm]]
    rows: ClassVar[dict[str, Rows]] = {}
    example: ClassVar[Inputs]

    @abstractmethod
    def sources(self) -> list[Source]:
        """The components or vehicle types whose results can fill the page in."""

    @abstractmethod
    def from_fleet(self, pk: int) -> tuple[Inputs, str]:
        """The inputs, and a note on which of them are the fleet's own."""

    @abstractmethod
    def answer(self, given: dict[str, Any]) -> dict[str, Any]:
        """The context of the template what_if/SLUG.html. It may raise InvalidInput."""


def number(label: Any, hint: Any = "", required: bool = True, **limits: Any) -> forms.FloatField:
    return TypedFloat(label=label, help_text=hint, required=required, **limits)


def name_field() -> forms.CharField:
    return forms.CharField(label=_("Name"), max_length=100)


def unit_field() -> forms.ChoiceField:
    return forms.ChoiceField(
        label=_("Unit of use"), choices=[("", _("Any")), *Unit.choices], required=False
    )


class LimitFields(forms.Form):
    current_interval = number(_("Current interval, if any"), required=False)
    longest_interval = number(_("Longest interval allowed, if any"), required=False)
    least_reliability_percent = number(
        _("Least reliability, if any (%)"),
        _("The share of parts that must last to the interval."),
        required=False,
        min_value=0.01,
        max_value=99.9999,
    )
    longest_seen = number(
        _("Oldest age that the log has seen"), _("No saving counts on older parts."), required=False
    )
    longest_step = number(
        _("Longest step past it"), _("Empty this to see what the model alone says."), required=False
    )
