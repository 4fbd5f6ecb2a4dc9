"""Cache expensive results in this process until the data that they come from changes."""

import threading
from collections.abc import Callable, Hashable, Mapping
from typing import Any, Generic, TypeVar

from django.db import connection

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")

_ALL: list["VersionedCache[Any, Any]"] = []


class VersionedCache(Generic[K, V]):
    """Each value has a stamp, which must differ after any change to what it was computed from.

    Read the stamps before the sources. A value may then be newer than its stamp, but never older.
    Threads share the values, so nobody may change one.
    """

    def __init__(self, most: int) -> None:
        self._most = most
        self._kept: dict[K, tuple[object, V]] = {}  # the one used last comes last
        self._keeping, self._computing = threading.Lock(), threading.Lock()
        _ALL.append(self)

    def one(self, key: K, stamp: object, compute: Callable[[], V]) -> V:
        return self.many({key: stamp}, lambda _keys: {key: compute()})[key]

    def many(
        self, stamps: Mapping[K, object], compute: Callable[[list[K]], Mapping[K, V]]
    ) -> dict[K, V]:
        """`compute` is given the keys that have no value under their stamp."""
        if connection.in_atomic_block:  # after a rollback, its versions would come up again
            return dict(compute(list(stamps))) if stamps else {}
        found = self._known(stamps)
        if len(found) < len(stamps):
            with self._computing:  # requests that come together compute once
                found |= self._known(stamps)
                if missing := [key for key in stamps if key not in found]:
                    found |= compute(missing)
                    self._keep({key: (stamps[key], found[key]) for key in missing})
        return {key: found[key] for key in stamps}

    def earlier(self, key: K) -> V | None:
        """The value that was kept last, however old, for `compute` to bring up to date."""
        with self._keeping:
            pair = None if connection.in_atomic_block else self._kept.get(key)
        return pair[1] if pair else None

    def forget(self) -> None:
        with self._keeping:
            self._kept.clear()

    def _known(self, stamps: Mapping[K, object]) -> dict[K, V]:
        with self._keeping:
            held = {key: self._kept[key] for key in stamps if key in self._kept}
        current = {key: pair for key, pair in held.items() if pair[0] == stamps[key]}
        self._keep(current)
        return {key: value for key, (_stamp, value) in current.items()}

    def _keep(self, pairs: Mapping[K, tuple[object, V]]) -> None:
        with self._keeping:
            for key, pair in pairs.items():
                self._kept.pop(key, None)
                self._kept[key] = pair
            while len(self._kept) > self._most:
                del self._kept[next(iter(self._kept))]


def clear_caches() -> None:
    """Leave this process as it was when it started."""
    for each in _ALL:
        each.forget()
