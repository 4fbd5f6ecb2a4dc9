"""Find the vehicle numbers in a log that seem to be slips of the finger, or another fleet's.

Few entries alone prove nothing: the vehicle may be new, gone, seldom used or sound.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from statistics import mode
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from fleet.health.slips import Slips

RARE_SHARE, MOST_RARE = 1 / 3, 12  # a rare number's entries, against a busy vehicle's and at most
MOST_SLIPS = 2  # entries that one slip of the finger makes
CROWD = 10  # rare numbers, at least, that make a crowd
UNLIKELY = 0.005  # a smaller chance rules out that a vehicle has only just joined, or soon left
SURPRISE = 7.0  # a log-likelihood: chance gives as much about one time in a thousand
CHANCE_SLIPS = 0.1  # the greatest share of seeming slips that chance may account for
_SERIAL = re.compile(r"(.*?)(\d{1,18})(\D*)", re.DOTALL)
# What people write before a number, and which makes it no other number.
_LABELS = re.compile(
    r"^(?:(?:bus|coach|tram|car|truck|van|unit|veh|vehicle|fleet|no|nr|num|number|autobus|tramwaj"
    r"|wagon|wóz|pojazd|wagen|автобус|трамвай)(?![^\W\d_])|[\W_])+"
)


class Footprint(NamedTuple):
    """What the log has under one number. Days are ordinal numbers."""

    entries: int
    first: int
    last: int


def find_doubtful(
    log: Mapping[str, Footprint], listed: Collection[str] = ()
) -> dict[str, list[str]]:
    """Return the doubtful numbers, each with the well-used ones of which it may be a slip.

    The `listed` numbers are known to be right.
    """
    counts = np.sort([each.entries for each in log.values()])
    if not counts.sum():
        return {}
    # These go by shares of the entries, so that a great many rare numbers hardly move them.
    typical, busy = counts[np.searchsorted(np.cumsum(counts) / counts.sum(), [0.5, 0.75])]
    limit = int(min(RARE_SHARE * busy, MOST_RARE))
    unlisted = {number for number in log if number not in listed}
    rare = {number for number in unlisted if log[number].entries <= limit}
    few = {number for number in unlisted if log[number].entries <= MOST_SLIPS}
    respelled = _respelled(log, unlisted, listed)
    if not (rare or few):
        return respelled
    every = {*log, *listed}
    regular = every - rare
    slips, seen = Slips(regular), _Series(every)
    found = {each for each in _misshapen(few, log) if slips.of(each) and each not in seen}

    joined, left = _chances_at_edges(log, rare, typical)
    new = {each for each in rare if joined[each] > UNLIKELY}
    outside = rare - _Series(regular).grow(rare, new)
    lone = {each for each in (outside & few) - new if left[each] <= UNLIKELY and each not in seen}
    amid = [log[each].entries for each in outside if max(joined[each], left[each]) < 0.1]
    # Where numbers mostly come once, many more are unseen: they are drawn from some other list.
    is_crowd = len(amid) >= max(CROWD, len(outside) / 4, len(regular) / 4) and mode(amid) == 1
    if (lone or is_crowd) and _stand_apart(counts, limit):
        found |= outside - _Series(new).runs() if is_crowd else lone
    elif seeming := {each for each in lone if slips.of(each)}:
        by_chance = sum(each not in seen and bool(slips.of(each)) for each in regular)
        if (by_chance + 0.5) / (len(regular) + 1) * len(lone) <= CHANCE_SLIPS * len(seeming):
            found |= seeming
    doubted = found | respelled.keys()
    strangers = (found & few) - respelled.keys()
    meant = {each: [e for e in slips.of(each) if e not in doubted] for each in strangers}
    if len(meant) >= CROWD and 2 * sum(map(bool, meant.values())) < len(meant):
        meant = {}  # of so many other numbers, some are a slip away by chance
    meant |= {each: like for each, like in respelled.items() if like[0] not in found}
    return {each: meant.get(each, []) for each in sorted(doubted)}


def _respelled(
    log: Mapping[str, Footprint], unlisted: set[str], listed: Collection[str]
) -> dict[str, list[str]]:
    """Such as BUS 1215, #1215 or 1215., each with the usual spelling of its number."""
    entries = Counter({number: each.entries for number, each in log.items()})
    spellings: dict[str, list[str]] = {}
    for number in sorted({*log, *listed}):
        bare = _LABELS.sub("", number.casefold())
        bare = re.sub(r"(?<!\d)[\W_]+|[\W_]+(?!\d)", "", bare).lstrip("0")  # 1-11 is not 11-1
        if re.search(r"\d", bare):
            spellings.setdefault(bare, []).append(number)
    found = {}
    for bare, own in spellings.items():
        usual = max(own, key=lambda each: (each not in unlisted, entries[each]))
        for each in unlisted.intersection(own) - {usual}:
            ours, its = _label(each), _label(usual)
            # Van 7 is seldom 7, and Van 107 is never Truck 107.
            may_be = ours == its or (len(bare) >= 3 and not (ours and its))
            if may_be and entries[each] <= RARE_SHARE * entries[usual]:
                found[each] = [usual]
    return found


def _label(number: str) -> str:
    """The letters of what is written before it, if anything is."""
    label = _LABELS.match(number.casefold())
    return "".join(filter(str.isalpha, label[0])) if label else ""


def _chances_at_edges(
    log: Mapping[str, Footprint], rare: set[str], typical: float
) -> tuple[dict[str, float], dict[str, float]]:
    """The chance of so few entries, had a vehicle joined at its first, or left at its last."""
    start, end = min(e.first for e in log.values()), max(e.last for e in log.values())

    def chance(number: str, days: int) -> float:
        return float(special.pdtr(log[number].entries - 1, typical * days / (end - start + 1)))

    joined = {each: chance(each, end - log[each].first) for each in rare}
    return joined, {each: chance(each, log[each].last - start) for each in rare}


def _misshapen(few: set[str], log: Mapping[str, Footprint]) -> set[str]:
    """Such as 10233 or 1O23, where nearly all entries have a number that is written like 1023."""
    shapes = {each: re.sub(r"[^\W\d]", "a", re.sub(r"\d", "9", each)) for each in log}
    entries: Counter[str] = Counter()
    for number, shape in shapes.items():
        entries[shape] += log[number].entries
    if max(entries.values()) < 0.95 * entries.total():
        return set()
    usual = {max(entries, key=entries.__getitem__), *(shapes[e] for e in log.keys() - few)}
    return {each for each in few if shapes[each] not in usual}


def _stand_apart(counts: NDArray[Any], limit: int) -> bool:
    """Whether more numbers are rare than one fleet of unequally used vehicles would have.

    In such a fleet, each vehicle's count is Poisson, and the rates are gamma or lognormal. This
    compares two likelihoods: that all counts are one fleet's, and that only those over `limit` are.
    """
    if counts[counts > MOST_SLIPS].min() >= 10 * MOST_SLIPS:  # nothing lies in between
        return True
    edges = np.unique([*range(MOST_RARE), *np.geomspace(MOST_RARE, 500, 20).astype(int)])
    sizes = np.bincount(np.searchsorted(edges, counts) - 1, minlength=len(edges))
    logs = np.linspace(-5, 8, 260)  # of the rates
    over = special.pdtrc(edges, np.exp(logs)[:, None])
    apart = (logs - np.linspace(-2, 7, 90)[:, None])[..., None]
    shapes = np.geomspace(0.1, 200, 14)
    densities = np.exp([shapes * (1 + apart - np.exp(apart)), -shapes * apart**2 / 2])
    beyond = np.moveaxis(densities, 2, 3) @ over + 1e-200  # for each fleet, over each edge
    within = np.maximum(-np.diff(beyond, append=0), 1e-300)

    def best(edge: int) -> float:
        """The greatest log-likelihood of the counts over `edge`, given that they are over it."""
        return float((np.log(within[..., edge:] / beyond[..., [edge]]) @ sizes[edge:]).max())

    groups = np.append(sizes[:limit], sizes[limit:].sum())
    gain = special.xlogy(groups, groups / len(counts)).sum() + best(limit) - best(0)
    return bool(gain > SURPRISE + limit - 1)  # each free count gains a little by chance


class _Series:
    """Numbers that run on, as 4401, 4402 and 4403 do, or T7 and T8."""

    def __init__(self, numbers: Iterable[str]) -> None:
        self._numbers = set(numbers)
        self._taken = set(map(_serial, self._numbers))

    def __contains__(self, number: str) -> bool:
        """It fills a place in a series, or carries one on."""
        below, above = self._beside(number, -5), self._beside(number, 5)
        return max(below, above) >= 3 or below + above >= 4 or self._beside(number, -2) == 2

    def _beside(self, number: str, reach: int) -> int:
        text, value = _serial(number)
        steps = range(1, reach + 1) if reach > 0 else range(reach, 0)
        return sum((text, value + step) in self._taken for step in steps)

    def runs(self) -> set[str]:
        """Its numbers that stand among at least three in a row."""
        inner = [_serial(e) for e in self._numbers if self._beside(e, -1) and self._beside(e, 1)]
        places = {(text, value + step) for text, value in inner for step in (-1, 0, 1)}
        return {each for each in self._numbers if _serial(each) in places}

    def grow(self, numbers: set[str], new: set[str]) -> set[str]:
        """Return the `numbers` that belong to it. The `new` ones among them carry it further."""
        for number in sorted(new, key=_serial):
            if number in self:
                self._taken.add(_serial(number))
        return {each for each in numbers if each in self}


def _serial(number: str) -> tuple[tuple[str, ...], int]:
    """The text around its last digits, which a series has in common, and those digits' value."""
    match = _SERIAL.fullmatch(number)
    return (match.group(1, 3), int(match[2])) if match else ((number,), 0)
