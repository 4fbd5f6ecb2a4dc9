"""Simulated descriptions for the demo's failures, so that there are codes to suggest."""

from collections.abc import Sequence
from datetime import timedelta

import numpy as np

from fleet.models import Event

SEED, REPORTS = 7, 40
SAID_OF_PARTS = {
    "wheelset": ("flat on wheel", "wheel flange thin", "axle bearing rumbles"),
    "door drive": ("door will not close", "door sticks", "doors open slowly"),
    "pantograph": ("pantograph will not rise", "carbon strip chipped", "panto arcing"),
    "control electronics": ("controller fault lamp", "no traction command", "control card dead"),
    "engine": ("engine knocks", "engine low on power", "blue smoke from engine"),
    "brake pads": ("brakes squeal", "brake pads down to metal", "pulls when braking"),
    "air compressor": ("air pressure builds slowly", "compressor noisy", "no air pressure"),
    "water pump": ("coolant leak at pump", "water pump whines", "coolant too hot"),
    "alternator": ("battery not charging", "charge lamp lit", "alternator noisy"),
}
SAID_OF_CAUSES = {
    "WEAR": ("worn out", "badly worn", "at its wear limit"),
    "DIRT": ("full of dirt", "water got in", "clogged with mud"),
    "MATERIAL": ("faulty from the maker", "flaw in the material"),
}
ASIDES = "", "", "driver reports", "found at the depot", "on the line", "again", "at start-up"


def describe_failures(events: Sequence[Event]) -> list[Event]:
    """Describe the failures, and return some reports like them that nobody has coded yet."""
    random = np.random.default_rng(SEED)

    def pick(phrases: Sequence[str]) -> str:
        return phrases[int(random.integers(len(phrases)))]

    failures = [event for event in events if event.kind == "failure" and event.component]
    for event in failures:
        part = pick(SAID_OF_PARTS.get(str(event.component), [f"{event.component} failed"]))
        cause = pick(SAID_OF_CAUSES.get(str(event.cause), [""]))
        event.description = ", ".join(filter(None, [part, cause, pick(ASIDES)])).capitalize()
    latest = sorted(failures, key=lambda event: event.date)[-REPORTS:]
    return [
        Event(
            vehicle=event.vehicle,
            date=event.date - timedelta(3),
            description=f"{event.description.split(',')[0]} {pick(ASIDES)}".strip(),
        )
        for event in latest
    ]
