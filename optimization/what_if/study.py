"""What a model brings to its what-if page."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple

from django import forms
from django.utils.translation import gettext_lazy as _

from fleet.models import Unit
from fleet.pages.numbers import TypedFloat
from reliability.inputs import explain
from reliability.numerics.distributions import from_dict
from reliability.numerics.errors import InvalidInput
from reliability.pages.distribution_form import distribution_fields, read_distribution

Inputs = dict[str, Any]  # field → value, and the name of each set of rows → a list of the same


class Source(NamedTuple):
    pk: int
    label: str


class StudyForm(forms.Form):
    use_required_attribute = False  # a blank row is no error
    life_after: ClassVar[int | None] = None  # with a lifetime model after so many of its fields

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.life_after is not None:
            own = list(self.fields.items())
            self.fields = dict(
                [*own[: self.life_after], *distribution_fields().items(), *own[self.life_after :]]
            )

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if self.life_after is not None:
            description = read_distribution(self)
            for name in distribution_fields():
                given.pop(name, None)
            given["distribution"] = description and from_dict(description)
        if percent := given.pop("least_reliability_percent", None):
            given["least_reliability"] = percent / 100
        return given

    def refuse(self, error: InvalidInput) -> None:
        names = {"least_reliability": "least_reliability_percent", "distribution": "family"}
        field = names.get(error.field, error.field)
        self.add_error(field if field in self.fields else None, explain(error))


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
