"""A bad list costs little to refuse, however long it is."""

import json
import tracemalloc

import pytest
from rest_framework import serializers

from resurs.api.fields import MOST_ITEMS, BoundedDict, BoundedList, BoundedRows
from resurs.api.serializers import StrictSerializer

KEYS = dict.fromkeys(map(str, range(300)))


def messages_in(refusal):
    if isinstance(refusal, str):
        return [refusal]
    parts = refusal.values() if isinstance(refusal, dict) else refusal
    return [message for part in parts for message in messages_in(part)]


@pytest.mark.parametrize(
    ("route", "body", "count", "first"),
    [
        ("calculators/repairable", {"systems": [{}] * 100_000}, 1, "no more than 5000"),
        ("calculators/repairable", {"systems": [{"failures": [0] * 50}] * 5000}, 1, "20000 fail"),
        ("calculators/repairable", {"systems": [{"failures": [0] * 4}] * 5000}, 100, "required"),
        ("calculators/fit", {"ages": [""] * 100_000, "failed": [7] * 100_000}, 100, "finite"),
        ("calculators/fit", dict.fromkeys(range(50_000)), 100, "No such field"),
        ("calculators/strategies", {"components": [KEYS] * 200}, 100, "No such field"),
        ("work-orders", {"lines": [{}] * 100_000}, 1, "no more than 20000"),
        ("work-orders", {"lines": [{}] * 20_000}, 100, "required"),
        ("events/batch", [KEYS] * 200, 100, "No such field"),
    ],
)
def test_a_refusal_names_at_most_100_errors_in_little_memory(api, route, body, count, first):
    text = json.dumps(body)
    api.get("/api/v1/depots/")  # which loads the views
    tracemalloc.start()
    try:
        answer = api.post(f"/api/v1/{route}/", text, content_type="application/json")
        _now, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    messages = messages_in(answer.json())
    assert (answer.status_code, len(messages)) == (400, count)
    assert first in messages[0]
    assert peak < 20 * 2**20


def test_a_mapping_is_bounded_as_a_list_is():
    field = BoundedDict(child=serializers.IntegerField())
    assert field.run_validation({"a": "1"}) == {"a": 1}
    for size, count in ((MOST_ITEMS, 100), (MOST_ITEMS + 1, 1)):
        with pytest.raises(serializers.ValidationError) as refusal:
            field.run_validation(dict.fromkeys(range(size)))
        assert len(messages_in(refusal.value.detail)) == count


def test_every_list_that_a_request_may_hold_is_bounded(api):
    def kinds(base):
        return [found for kind in base.__subclasses__() for found in (kind, *kinds(kind))]

    def is_bounded(field):
        if not hasattr(field, "child"):
            return True
        return isinstance(field, BoundedList | BoundedDict | BoundedRows) and is_bounded(
            field.child
        )

    api.get("/api/v1/depots/")
    fields = {
        f"{kind.__name__}.{name}": field
        for kind in kinds(StrictSerializer)
        for name, field in kind._declared_fields.items()
        if not field.read_only
    }
    assert "SystemsSerializer.systems" in fields
    assert [name for name, field in fields.items() if not is_bounded(field)] == []
