"""Say which one more fact would unlock an interval, and where to enter it."""

from dataclasses import dataclass
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext as _

from optimization.advice.missing import Fact, missing_fact
from optimization.models import Advice
from reliability.models import FEWEST_FAILURES


@dataclass(frozen=True)
class NextFact:
    fact: Fact  # its label is a few words, for a table
    sentence: str  # it names no component, so that several can share it
    action: str  # the words of a link to `url`
    url: str


def next_fact(advice: Advice) -> NextFact | None:
    if not (fact := missing_fact(advice)) or not (component := advice.analysis.component).pk:
        return None
    of_type = urlencode({"vehicle_type": component.type.name})
    sentence, action, url = {
        Fact.ODOMETERS: (
            _(
                "An interval needs each vehicle's use. Import odometer readings from before and "
                "after the failures, or set the vehicle type's unit to days."
            ),
            _("Change the vehicle type's unit"),
            reverse("edit-vehicle-types", args=[component.type_id]),
        ),
        Fact.POSITIONS: (
            _("An interval needs to know which of a vehicle's parts failed. Give their positions."),
            _("See the failures"),
            f"{reverse('events')}?{of_type}&{urlencode({'component': component.name})}",
        ),
        Fact.AGES: (
            _(
                "An interval needs the parts' ages. Give the day on which each vehicle entered "
                "service and the day on which its log starts, and say whether it still had its "
                "original parts then."
            ),
            _("See the vehicles"),
            f"{reverse('vehicles')}?{urlencode({'type': component.type.name})}",
        ),
        Fact.REPAIRS: (
            _("An interval needs to know whether a failed part is repaired or replaced."),
            _("Say which"),
            component.get_absolute_url(),
        ),
        Fact.COSTS: (
            _("An interval needs the cost of a failure, and that of planned work."),
            _("Enter the costs"),
            reverse("edit-components", args=[component.pk]),
        ),
        Fact.CODES: (
            _("An interval needs %d usable failures. Code the events that may be among them.")
            % FEWEST_FAILURES,
            _("Code the events"),
            reverse("review"),
        ),
        Fact.MAKER: (
            _("An interval needs %d usable failures, or the maker's figures.") % FEWEST_FAILURES,
            _("Enter the maker's figures"),
            reverse("assumptions", args=[component.pk]),
        ),
    }[fact]
    return NextFact(fact, sentence, action, url)


def components_first() -> NextFact:
    """The fact to ask for where failures name no component, and so have no advice to ask of."""
    sentence = _("An interval needs to know which component failed.")
    address = f"{reverse('review')}?reason=no_component"
    return NextFact(Fact.CODES, sentence, _("Give the failures their components"), address)
