"""Of two people who edit one thing on a page, the second is told and overwrites nothing."""

import pytest

from fleet.models import Depot
from optimization.models import Scenario
from optimization.what_if import STUDIES
from planning.models import Task, Workshop
from planning.services import orders
from reliability.models import Assumptions
from resurs.models import Company
from tests.filling import hidden_in
from tests.records import change, day

WARNING = "Someone else changed this"


@pytest.fixture
def editable(depot, account):
    """Name → the page, where it posts to, a field with two values, and how to read the record."""
    bus, north, engine = depot.vehicle(), change(Depot(name="North")), depot.engine
    event = depot.log(bus, 5, "failure", 500, engine)
    order, user = orders.for_failure(event, None), account("viewer")
    days = str(day(1)), str(day(2))

    def fresh(record):
        return lambda: type(record).objects.get(pk=record.pk)

    return {
        "depot": (f"/depots/{north.pk}/edit/", "", "name", ("a", "b"), fresh(north)),
        "event": (f"/events/{event.pk}/edit/", "", "notes", ("a", "b"), fresh(event)),
        "task": (f"/programme/{engine.pk}/edit/", "", "every_days", ("5", "6"), Task.objects.first),
        "capacity": ("/schedule/depots/0/edit/", "", "bays", ("5", "6"), lambda: Workshop.of(None)),
        "settings": (
            f"/components/{engine.pk}/settings/",
            "",
            "date_to",
            days,
            Assumptions.objects.first,
        ),
        "order": (f"/work-orders/{order.pk}/", "edit/", "notes", ("a", "b"), fresh(order)),
        "company": ("/company/", "", "name", ("a", "b"), Company.current),
        "account": (f"/users/{user.pk}/", "", "role", ("operator", "admin"), fresh(user)),
    }


@pytest.mark.parametrize(
    "name", ["depot", "event", "task", "capacity", "settings", "order", "company", "account"]
)
def test_the_second_editor_is_told(editable, pages_as, name):
    address, action, field, values, record = editable[name]
    client = pages_as("admin")
    page = client.get(address)
    form = page.context["plan" if name == "order" else "form"]
    sent = {each.html_name: each.value() for each in form if each.value() not in (None, False)}
    sent |= hidden_in(page)
    first, second = (
        client.post(address + action, sent | {field: value}, follow=True) for value in values
    )
    assert (WARNING in first.text, WARNING in second.text) == (False, True)
    assert str(getattr(record(), field)) == values[0]


def test_a_scenario_is_replaced_only_as_it_was_opened(pages):
    study = STUDIES["fleet-availability"]
    scenario = change(Scenario(name="Plan", study=study.slug, inputs=study.example))
    address = scenario.get_absolute_url()
    sent = study.example | hidden_in(pages.get(address)) | {"scenario_name": "Plan", "save": ""}
    assert pages.post(address, sent | {"crews": "7"}).status_code == 302
    refused = pages.post(address, sent | {"crews": "8"})
    assert WARNING in refused.text
    assert Scenario.objects.get().inputs["crews"] == "7"
    assert pages.post(address, sent | hidden_in(refused) | {"crews": "8"}).status_code == 302
