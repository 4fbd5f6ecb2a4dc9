"""Find names that seem to be one name written in two ways, such as Cylinder and Cylinders.

A word of difference, as in "left brake" and "right brake", or another figure, makes another name.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Mapping
from itertools import combinations

from fleet.health.slips import slip_between

_WORD = re.compile(r"\d+|[^\d\s_.,;:/\\()#'’+–-]+|[+-]$")
# An ending, and the shortest word that it is taken to be the plural of.
PLURALS = {"s": 3, "es": 3, "e": 5, "n": 5, "en": 5, "y": 5, "i": 5}
# The shortest word in which a slip is likelier than another word, as "rotor" is beside "motor".
SHORTEST = {"swapped": 5, "added": 6, "changed": 8}

Words = tuple[str, ...]


def find_twins(
    uses: Mapping[str, int], differ: Callable[[str, str], bool] = lambda one, other: False
) -> dict[str, str]:
    """Return each name that has a near twin, with the most used one. `differ` rules pairs out."""
    ranked = sorted(uses, key=lambda name: (-uses[name], len(name), name))
    words = {name: _words(name) for name in ranked}
    alike: dict[object, list[str]] = defaultdict(list)  # only these need to be compared
    for name, own in words.items():
        alike["".join(own)].append(name)
        for at, word in enumerate(own):
            alike[own[:at], word[0], own[at + 1 :]].append(name)
    twins: dict[str, set[str]] = defaultdict(set)
    for names in alike.values():
        for better, name in combinations(names, 2):
            if _are_twins(words[better], words[name]) and not differ(better, name):
                twins[name].add(better)
    found: dict[str, str] = {}
    for name in (each for each in ranked if each in twins):
        best = min(twins[name], key=ranked.index)
        found[name] = found.get(best, best)
    return found


def _words(name: str) -> Words:
    letters = unicodedata.normalize("NFKD", name.casefold().replace("ł", "l"))
    plain = unicodedata.normalize("NFC", re.sub("(?<=[a-z])[\u0300-\u036f]+", "", letters))
    return tuple(_WORD.findall(plain))


def _are_twins(one: Words, other: Words) -> bool:
    if not one or [e for e in one if e.isdigit()] != [e for e in other if e.isdigit()]:
        return False
    if "".join(one) == "".join(other):
        return True
    return all(a == b or _is_misspelt(a, b) for a, b in zip(one, other, strict=True))


def _is_misspelt(one: str, other: str) -> bool:
    short, long = sorted((one, other), key=len)
    if long.startswith(short):
        return len(short) >= PLURALS.get(long[len(short) :], len(long))
    if short.endswith("y") and long == f"{short[:-1]}ies":
        return True
    # In a script without capitals, such as Chinese, one character may be a whole word.
    if short == short.upper() or not (slip := slip_between(short, long)):
        return False
    kind, at = slip
    # A last letter often says which one is meant, as in BRAKEPADL and BRAKEPADR.
    return len(short) >= SHORTEST[kind] and 0 < at < len(long) - 1
