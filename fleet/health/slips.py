"""Find words that are one slip of the finger apart."""

from collections import defaultdict
from collections.abc import Iterable


class Slips:
    """Finds the words that differ from one by a character changed, added, dropped or swapped."""

    def __init__(self, words: Iterable[str]) -> None:
        self._by_rest: dict[str, set[str]] = defaultdict(set)
        for word in words:
            for rest in _shortened(word):
                self._by_rest[rest].add(word)

    def of(self, word: str) -> list[str]:
        near = {each for rest in _shortened(word) for each in self._by_rest.get(rest, ())}
        return sorted(each for each in near if slip_between(word, each))


def _shortened(word: str) -> list[str]:
    return [word[:at] + word[at + 1 :] for at in range(len(word) + 1)]


def slip_between(one: str, other: str) -> tuple[str, int] | None:
    """Return the kind and the place of the one slip by which two words differ, if there is one."""
    short, long = sorted((one, other), key=len)
    at = next((at for at, each in enumerate(short) if each != long[at]), len(short))
    if one == other:
        return None
    if short[at:] == long[at + 1 :]:
        return "added", at
    if len(short) == len(long) and short[at + 1 :] == long[at + 1 :]:
        return "changed", at
    is_swapped = short == long[:at] + long[at : at + 2][::-1] + long[at + 2 :]
    return ("swapped", at) if is_swapped else None
