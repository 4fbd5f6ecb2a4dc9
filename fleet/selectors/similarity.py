"""Decide whether two entries for one vehicle may be the same event, written in two ways."""

from typing import Any, NamedTuple

OFTEN_CORRECTED = frozenset(["odometer", "cost", "description"])


class Traits(NamedTuple):
    """What tells a vehicle's events apart. A value that is not known is None or empty."""

    date: Any
    time: Any
    code_id: int | None
    component_id: int | None
    position: int | None
    odometer: Any
    cost: Any
    description: str


class Likeness(NamedTuple):
    """The traits that both entries give, by name."""

    agreeing: frozenset[str]
    conflicting: frozenset[str]

    @property
    def evidence(self) -> int:
        """Any two events of one day share their date and odometer, so those prove nothing."""
        return len(self.agreeing - {"date", "odometer"})

    @property
    def is_close(self) -> bool:
        """The same work on the same day, though its odometer, cost or words may be corrected.

        A workshop does several jobs on one day, so other words need more in common than a code.
        """
        needed = 2 + ("cost" in self.conflicting) if "description" in self.conflicting else 1
        return self.conflicting <= OFTEN_CORRECTED and self.evidence >= needed

    @property
    def may_be_edited(self) -> bool:
        """It is enough where one is known to be from an edited copy of the other's file."""
        slips = self.conflicting - {"cost"}
        is_near = len(slips) == 1 or slips <= OFTEN_CORRECTED
        return is_near and "time" not in slips and self.evidence >= 1


def compare(one: Traits, other: Traits) -> Likeness:
    """Compare two entries' traits. A description agrees with one that extends it."""
    agreeing, conflicting = set[str](), set[str]()
    for name, ours, theirs in zip(Traits._fields, one, other, strict=True):
        if ours in (None, "") or theirs in (None, ""):
            continue
        if name == "cost" and not (float(ours) or float(theirs)):  # many logs write 0 for unknown
            continue
        agrees = ours == theirs or (name == "description" and _extends(str(ours), str(theirs)))
        (agreeing if agrees else conflicting).add(name)
    return Likeness(frozenset(agreeing), frozenset(conflicting))


def _extends(one: str, other: str) -> bool:
    shorter, longer = sorted(map(plain_words, (one, other)), key=len)
    return shorter in longer


def plain_words(text: str) -> str:
    return " ".join(text.casefold().split())
