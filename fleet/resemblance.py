"""Whether two entries for one vehicle may be one event, written down in two ways."""

from typing import Any, NamedTuple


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
        """The same work on the same day, though its odometer, cost or words may be corrected."""
        doubts = self.conflicting - {"cost"}
        return doubts <= {"odometer", "description"} and self.evidence >= max(1, len(doubts))

    @property
    def is_one_slip_apart(self) -> bool:
        """They differ in one trait. Events at two different times are never one."""
        doubts = self.conflicting - {"cost"}
        return len(doubts) == 1 and "time" not in doubts and self.evidence >= 1


def compare(one: Traits, other: Traits) -> Likeness:
    """A description agrees with one that extends it."""
    agreeing, conflicting = set[str](), set[str]()
    for name, ours, theirs in zip(Traits._fields, one, other, strict=True):
        if ours in (None, "") or theirs in (None, ""):
            continue
        if name == "description":
            ours, theirs = plain_words(ours), plain_words(theirs)
        agrees = ours == theirs or (name == "description" and (ours in theirs or theirs in ours))
        (agreeing if agrees else conflicting).add(name)
    return Likeness(frozenset(agreeing), frozenset(conflicting))


def plain_words(text: str) -> str:
    return " ".join(text.casefold().split())
