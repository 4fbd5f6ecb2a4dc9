"""A program that was written against a release keeps working. Anything may be added to it."""

from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

from tests.stored import interface

RELEASES = sorted((Path(__file__).parents[1] / "stored").glob("release-*.interface.json.gz"))
MISSING = object()
MOST_CREDIT = 1e12


@pytest.fixture(scope="module", params=RELEASES, ids=lambda path: path.name.split(".interface")[0])
def released(request):
    return interface.read(request.param)


def takes_every_call(old, new):
    """Both are signatures as `interface.signature` spells them."""

    def split(signature):
        names = [each for each in signature.split(", ") if each not in ("", "/")]
        star = next((at for at, each in enumerate(names) if each.startswith("*")), len(names))
        return [each.rstrip("=") for each in names[:star]], set(names) - {"*"}

    (ordered, before), (now_ordered, now) = split(old), split(new)
    stars = [{e.count("*") for e in names if e.startswith("*")} for names in (before, now)]
    named = {each for each in before if not each.startswith("*")}
    return (
        now_ordered[: len(ordered)] == ordered
        and stars[0] <= stars[1]
        and all(each in now or f"{each}=" in now or 2 in stars[1] for each in named)
        and all(each.endswith("=") or each.startswith("*") for each in now - before)
    )


@pytest.mark.parametrize(
    ("new", "fits"),
    [
        ("a, b=, c=, *, d=", True),
        ("a=, b=", True),
        ("a, b", False),
        ("b=, a=", False),
        ("a, *, b=", False),
        ("a, b=, *, c", False),
    ],
)
def test_the_check_of_signatures(new, fits):
    assert takes_every_call("a, b=", new) == fits


def test_every_module_name_and_argument_is_still_there(released):
    lost = []
    for path, names in released["modules"].items():
        module = import_module(path)
        for name, old in names.items():
            value = reduce(lambda owner, e: getattr(owner, e, MISSING), name.split("."), module)
            if value is MISSING:
                lost.append(f"{path}.{name}")
            elif old is not None and not takes_every_call(old, interface.signature(value) or ""):
                lost.append(f"{path}.{name}({old}) is now ({interface.signature(value)})")
    assert not lost, "\n".join(lost)


def test_a_filter_set_still_needs_no_queryset(depot):
    fleet = import_module("fleet.filters")
    event = depot.log(depot.vehicle(), 10, "reading", 1000)
    assert list(fleet.EventFilters({}).qs) == [event]
    assert list(fleet.VehicleFilters({}).qs) == [event.vehicle]
    assert list(fleet.ComponentFilters({"component": "engine"}).qs) == [depot.engine]


def test_every_command_and_flag_is_still_there(released):
    now = interface.commands()
    for name, flags in released["commands"].items():
        for flag, choices in flags.items():
            assert set(choices) <= set(now[name][flag] or choices), (name, flag)


def test_every_address_is_still_there(released):
    assert set(released["routes"]) <= set(interface.addresses())


def test_rest_takes_and_gives_all_that_it_did(released):
    documents = released["rest"], interface.schema()

    def resolved(value, document):
        while isinstance(value, dict) and (value.get("$ref") or len(value.get("allOf", ())) == 1):
            value = dict(value)
            path = value.pop("$ref", "").split("/")[1:]
            value |= reduce(dict.get, path, document) if path else value.pop("allOf")[0]
        return value

    def losses(old, new, place):
        old, new = map(resolved, (old, new), documents)
        if isinstance(old, dict) and isinstance(new, dict):
            if "requestBody" in place and "properties" in old:
                writable = {k for k, v in new["properties"].items() if not v.get("readOnly")}
                needed = writable & set(new.get("required", ())) - set(old.get("required", ()))
                yield from (f"{place}: {name} is now required" for name in needed)
                old = {key: value for key, value in old.items() if key != "required"}
            for key, value in old.items():
                yield from losses(value, new.get(key, MISSING), f"{place} {key}")
        elif isinstance(old, list) and isinstance(new, list):
            for each in old:
                if all(any(losses(each, other, place)) for other in new):
                    yield f"{place}: {each}"
        elif place.endswith(" cost minimum") and (old, new) == (0, -MOST_CREDIT):
            return  # an event may now be a credit; every cost that was taken still is
        elif old != new:
            yield f"{place}: {old} is now {'missing' if new is MISSING else new}"

    lost = list(losses(*(each["paths"] for each in documents), ""))
    assert not lost, "\n".join(lost)
