"""A form that is refused comes back with all that was typed into it."""

import pytest
from django.forms import Textarea, TextInput

from fleet.registers import REGISTERS
from resurs import jobs
from tests.filling import code, hidden_in, latest, shown_in
from tests.records import Depot, text_of

ADDRESSES = [
    *(f"/{register.slug}/new/" for register in REGISTERS),
    "/events/new/",
    "/events/{event}/edit/",
    "/events/{event}/void/",
    "/components/{component}/settings/",
]


@pytest.mark.parametrize("address", ADDRESSES)
def test_every_box_keeps_its_text(depot, pages, address):
    (event,) = depot.engines_fail_at(5000)
    address = address.format(event=event.pk, component=depot.engine.pk)
    opened = pages.get(address)
    fields = opened.context["form"].visible_fields()
    boxes = [each for each in fields if isinstance(each.field.widget, TextInput | Textarea)]
    typed = {each.html_name: f"{each.name} {'too long ' * 30}!" for each in boxes}
    refused = pages.post(address, shown_in(opened) | typed)
    assert typed
    assert refused.status_code == 200
    assert [name for name, text in typed.items() if text not in refused.text] == []


@pytest.fixture
def send_coding(depot, pages):
    """Of one uncoded event, on a type that has no horn. There is also a failure with no part."""
    bus, tram = depot.vehicle(), Depot("Tram")
    tram.component("horn")
    tram.log(tram.vehicle(), 1, None, description="silent")
    depot.log(bus, 2, "failure")
    event = depot.log(bus, 3, None, description="rattles")
    jobs.finish_all()
    sent = hidden_in(pages.get("/review/?reason=uncoded"))
    sent |= {"code": code("planned"), "component": "wheel", "ticked": [event.pk]}
    return lambda **chosen: pages.post("/review/code/?reason=uncoded", sent | chosen, follow=True)


@pytest.mark.parametrize("chosen", [{"code": ""}, {"component": "horn"}, {"ticked": []}])
def test_a_refused_coding_keeps_its_ticks_and_choices(send_coding, pages, chosen):
    page = send_coding(**chosen)
    assert latest().code is None
    for name, value in {"code": code("planned"), "component": "wheel"}.items():
        assert f'value="{chosen.get(name, value)}" selected' in str(page.context["coding"][name])
    assert (f'value="{latest().pk}" checked' in page.text) == ("ticked" not in chosen)
    assert " checked" not in pages.get("/review/?reason=uncoded").text


def test_review_offers_no_component_only_where_that_is_taken(send_coding, pages):
    assert "None, or not known" not in text_of(pages.get("/review/?reason=no_component"))
    assert "None, or not known" in text_of(pages.get("/review/?reason=uncoded"))
    assert "Coded 1 event." in text_of(send_coding(component=""))
