import json
import math

import pytest
from pytest import approx

from tests.optimization.examples import (
    COMPRESSOR,
    FIELD_STUDY,
    FLEET,
    INSPECTED,
    LOCOMOTIVE,
    PART,
    PERIOD,
    TWO_LEVELS,
    WHEELSET,
    by_id,
    strategies_of,
    vehicle,
    weibull,
)

LIMITS = {"longest_interval": 300, "least_reliability": 0.9}
GOOD = {
    "replacement": PART | LIMITS,
    "minimal-repair": PART | LIMITS,
    "strategies": vehicle(WHEELSET | LIMITS | {"current_interval": 200}),
    "cycle": vehicle(WHEELSET | LIMITS) | {"largest_multiplier": 6},
    "inspection": INSPECTED,
    "inspection-budget": TWO_LEVELS,
    "fleet-availability": FLEET | {"crews": 2, "target": 0.99, "cost_spare": 9, "loss_short": 1},
    "workload": PERIOD,
    "structure": FIELD_STUDY,
    "economic-life": {"price": 9, "yearly_costs": [1], "resale_values": [5], "discount_rate": 0.1},
    "fit": {"ages": [8, 10, 11], "failed": [True] * 3, "cost_failure": 5, "cost_planned": 1},
    "repairable": {
        "systems": [{"end": 90, "failures": [50]}],
        "cost_failure": 5,
        "cost_planned": 1,
    },
}


def post(api, name, body):
    url = f"/api/v1/calculators/{name}/"
    return api.post(url, json.dumps(body), content_type="application/json")


def with_one_number_as(bad, given):
    """Each body that differs in one number, with the names on the way to it."""
    if type(given) in (int, float):
        yield [], bad
    elif isinstance(given, dict):
        for key, value in given.items():
            for names, changed in with_one_number_as(bad, value):
                yield [key, *names], given | {key: changed}
    elif isinstance(given, list):
        for names, changed in with_one_number_as(bad, given[0]):
            yield names, [changed, *given[1:]]


@pytest.mark.parametrize("name", GOOD)
def test_every_number_is_refused_by_name_when_negative_or_no_number(api, name):
    assert post(api, name, GOOD[name]).status_code == 200
    for bad in (-1, "NaN", "Infinity", "many", True, [], 10**400):
        for names, body in with_one_number_as(bad, GOOD[name]):
            answer = post(api, name, body)
            assert answer.status_code == 400, (names, bad)
            assert list(answer.json()) == names[:1], (names, bad)


@pytest.mark.parametrize("name", GOOD)
def test_a_body_that_is_empty_misspelt_or_not_json_is_refused(api, name):
    first = next(iter(GOOD[name]))
    for body in ({}, [], "text", None, GOOD[name] | {first: math.nan}):
        assert post(api, name, body).status_code == 400
    assert list(post(api, name, GOOD[name] | {"colour": 1}).json()) == ["colour"]


def test_a_refusal_says_which_component_and_which_of_its_fields(api):
    answer = post(api, "strategies", vehicle(WHEELSET, COMPRESSOR | {"cost_failure": -5}))
    assert list(answer.json()["components"]["1"]) == ["cost_failure"]


def element(name, **values):
    return {"name": name, "failed": 1} | values


LOOP = [{"name": "channels", "group": "outer"}, {"name": "outer", "group": "channels"}]
FREE = vehicle(WHEELSET | {"cost_planned": 0}, planned=0)
APART = [PART, PART | {"distribution": weibull(2, 1e14)}]


@pytest.mark.parametrize(
    ("name", "changes", "field", "words"),
    [
        ("replacement", {"least_reliability": 1}, "least_reliability", "below 1"),
        ("replacement", {"longest_interval": 1e-12}, "longest_interval", "no life"),
        ("minimal-repair", {"distribution": COMPRESSOR["distribution"]}, "distribution", "weibull"),
        ("strategies", {"components": []}, "components", "empty"),
        ("strategies", {"components": [PART] * 201}, "components", "200"),
        ("strategies", {"components": [PART | {"count": 10**6}]}, "components", "10000"),
        ("strategies", {"components": APART}, "components", "one unit"),
        ("strategies", FREE, "components", "cost_planned of “wheelset”"),
        ("cycle", {"components": [0] * 500_000}, "components", "200"),
        ("cycle", {"largest_multiplier": 49}, "largest_multiplier", "48"),
        (
            "cycle",
            {"largest_multiplier": 48, "components": [PART] * 100},
            "largest_multiplier",
            "24",
        ),
        ("inspection", {"time_planned": 0}, "time_planned", "above zero"),
        ("inspection", {"time_planned": 1e-17}, "time_planned", "never stop"),
        ("inspection-budget", {"budget": 2.1}, "budget", "0 to 2"),
        ("inspection-budget", {"inspection_hours": [1, 2, 3]}, "inspection_hours", "2"),
        ("fleet-availability", {"required": 41}, "required", "40"),
        ("fleet-availability", {"vehicles": 10**6}, "vehicles", "100000"),
        ("fleet-availability", {"reserve": "none"}, "reserve", "required"),
        ("fleet-availability", {"target": 1}, "target", "below 1"),
        ("fleet-availability", {"loss_short": None}, "loss_short", "both"),
        ("workload", {"routine_jobs": [{}] * 201}, "routine_jobs", "200"),
        ("workload", {"components": [{}] * 201}, "components", "200"),
        ("structure", {"elements": [{}] * 201}, "elements", "200"),
        ("structure", {"elements": [element("a", failed=101)]}, "elements", "“a”"),
        ("structure", {"elements": [element("a")] * 2}, "elements", "twice"),
        ("structure", {"elements": [element("a", group="b")]}, "elements", "no group “b”"),
        ("structure", {"groups": [{"name": "channels", "needed": 3}]}, "groups", "2 members"),
        ("structure", {"groups": LOOP}, "groups", "inside itself"),
    ],
)
def test_impossible_or_oversized_input_names_the_field_and_why(api, name, changes, field, words):
    answer = post(api, name, GOOD[name] | changes)
    assert (answer.status_code, list(answer.json())) == (400, [field])
    assert words in str(answer.json())


def test_a_million_components_are_refused_by_the_limit_on_a_body(api):
    answer = post(api, "strategies", LOCOMOTIVE | {"components": [{}] * 1_000_000})
    assert answer.status_code == 400
    assert "MB" in answer.text


def test_a_least_reliability_of_next_to_nothing_is_a_distant_limit():
    found = strategies_of(vehicle(WHEELSET | {"least_reliability": 1e-200}))
    distant = 420_000 * (200 * math.log(10)) ** (1 / 3.2)
    assert by_id(found)["2.4"]["intervals"] == approx([distant])
    assert by_id(found)["2.2"]["cost_rate"] == approx(0.270539, abs=5e-7)


def test_parts_that_mostly_fail_at_once_cost_the_same_for_each_failure():
    early = WHEELSET | {"distribution": {"family": "gamma", "shape": 0.07, "scale": 1}}
    costs = [
        by_id(strategies_of(vehicle(early | limit)))["2.4"]["cost_rate"]
        for limit in ({}, {"longest_interval": 1e9})
    ]
    assert costs[1] == approx(costs[0], rel=1e-7)
