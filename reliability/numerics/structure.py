"""A system's reliability from a field study of its elements. After Rosiński, with k-of-n added.

N systems are watched for T hours. An element's R is 1 − failed/N, the system's follows from its
structure, and each λ is −ln R / T. Elements are taken to fail independently.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reliability.numerics.errors import InvalidInput, gettext_noop, require_positive

MOST_BLOCKS = 200


@dataclass(frozen=True)
class Element:
    name: str
    failed: int  # in how many of the systems
    repair_hours: float | None = None  # the system's, unless given
    group: str | None = None  # None puts it in series with the rest

    def __post_init__(self) -> None:
        if self.failed < 0:
            raise InvalidInput("failed", gettext_noop("Must be zero or more."))
        if self.repair_hours is not None:
            require_positive(repair_hours=self.repair_hours)


@dataclass(frozen=True)
class Block:
    """A group that works while `needed` of its members do: 1 is parallel, and None is series."""

    name: str
    needed: int | None = None
    group: str | None = None


@dataclass(frozen=True)
class Figures:
    name: str
    reliability: float
    failure_rate: float
    mean_life: float | None  # None where nothing failed
    availability: float


@dataclass(frozen=True)
class Study:
    system: Figures
    elements: list[Figures]
    groups: list[Figures]


def field_study(
    systems: int,
    hours: float,
    repair_hours: float,
    elements: Sequence[Element],
    groups: Sequence[Block] = (),
) -> Study:
    require_positive(systems=systems, hours=hours, repair_hours=repair_hours)
    _check(systems, elements, groups)
    # Chances of failing, which keep their digits where R is next to 1.
    failing = {each.name: each.failed / systems for each in elements}

    def of_group(name: str | None, needed: int | None) -> float:
        members = [each.name for each in elements if each.group == name]
        for inner in (each for each in groups if each.group == name):
            failing[inner.name] = of_group(inner.name, inner.needed)
            members.append(inner.name)
        if not members or not 1 <= (len(members) if needed is None else needed) <= len(members):
            message = gettext_noop("“%(name)s” has %(count)d members, and must need 1 to all.")
            raise InvalidInput("groups", message, name=name or "", count=len(members))
        how_many = np.ones(1)  # the chance of each number of failed members
        for member in members:
            how_many = np.convolve(how_many, [1 - failing[member], failing[member]])
        return float(how_many[len(members) - (needed or len(members)) + 1 :].sum())

    def figures(name: str, chance: float, repair: float | None = None) -> Figures:
        if chance > 1 - 1e-12:
            message = gettext_noop("Next to no system would last this long. Study fewer hours.")
            raise InvalidInput("hours", message)
        rate = -math.log1p(-chance) / hours + 0.0
        life = 1 / rate if rate > 1e-300 else None
        return Figures(name, 1 - chance, rate, life, 1 / (1 + rate * (repair or repair_hours)))

    whole = of_group(None, None)
    return Study(
        system=figures("", whole),
        elements=[figures(each.name, failing[each.name], each.repair_hours) for each in elements],
        groups=[figures(each.name, failing[each.name]) for each in groups],
    )


def _check(systems: int, elements: Sequence[Element], groups: Sequence[Block]) -> None:
    if not 1 <= len(elements) <= MOST_BLOCKS or len(groups) > MOST_BLOCKS:
        message = gettext_noop("Give from 1 to %(most)d elements, and no more groups than that.")
        raise InvalidInput("elements", message, most=MOST_BLOCKS)
    parents, seen = {each.name: each.group for each in groups}, set()
    everything: dict[str, Sequence[Element | Block]] = {"elements": elements, "groups": groups}
    for field, members in everything.items():
        for each in members:
            if each.name in seen:
                raise InvalidInput(
                    field, gettext_noop("“%(name)s” is listed twice."), name=each.name
                )
            if each.group is not None and each.group not in parents:
                message = gettext_noop("There is no group “%(name)s”.")
                raise InvalidInput(field, message, name=each.group)
            seen.add(each.name)
    for element in elements:
        if element.failed >= systems:
            message = gettext_noop("“%(name)s” must have lasted in at least one system.")
            raise InvalidInput("elements", message, name=element.name)
    for name, parent in parents.items():
        for _ in parents:
            parent = None if parent is None else parents[parent]
        if parent is not None:
            message = gettext_noop("“%(name)s” is in a group that is inside itself.")
            raise InvalidInput("groups", message, name=name)
