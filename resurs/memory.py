"""Tune memory management so that it takes less of the time of heavy computations."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

OBJECTS_BETWEEN_COLLECTIONS = 200_000
LARGE_BLOCK = 24 * 2**20  # the library takes no notice of one above 32 MB


@contextmanager
def seldom_collected() -> Iterator[None]:
    """Collect garbage less often, or Python would scan the whole log repeatedly as it is read."""
    usual = gc.get_threshold()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        if usual[0] != OBJECTS_BETWEEN_COLLECTIONS:  # else another thread will put it back
            gc.set_threshold(*usual)


def reuse_freed_memory() -> None:
    """For work that makes and drops thousands of arrays of about a megabyte.

    The GNU C library hands each back to the system, and has the next one mapped page by page,
    until it has once seen a much larger block freed. Elsewhere this does nothing.
    """
    bytes(LARGE_BLOCK)
