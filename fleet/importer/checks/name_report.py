"""List the names in a file that match no record exactly, for the user who must map them."""

import re
from collections.abc import Iterable, Mapping

from fleet.importer.checks.lookup import RecordLookup
from fleet.importer.columns import vocabulary
from fleet.importer.options import FAILURES
from fleet.importer.report import MOST_NAMES, NameUse, Report
from fleet.models import EventCode, Kind, key_of


def report_names(
    report: Report,
    column: str,
    directories: Iterable[RecordLookup],
    meanings: Mapping[str, str] | None = None,
) -> None:
    """Add one column's names to the report. Components have a lookup for each vehicle type."""
    uses: dict[str, NameUse] = {}
    for directory in directories:
        for name, found in directory.found.items():
            if found.state == "known":
                continue
            key, meaning = key_of(name), (meanings or {}).get(key_of(name), "")
            guess = found.guess or (_likely_kind(f"{name} {meaning}") if column == "event" else "")
            kind = _kind_given(found.record) if (column, found.state) == ("event", "new") else ""
            fresh = NameUse(column, name, 0, found.state, found.target, guess, kind, meaning)
            fresh.by_pattern = key in directory.matched
            use = uses.setdefault(key, fresh)
            use.rows += directory.uses[name]
            use.state = "unknown" if found.state == "unknown" else use.state
    ranked = sorted(uses.values(), key=lambda use: (use.state != "unknown", -use.rows))
    if column == "vehicle":  # only a look-alike needs a decision of its own
        ranked = [use for use in ranked if use.guess or use.state in ("mapped", "emptied")]
    report.names += sorted(ranked[:MOST_NAMES], key=lambda use: -use.rows)
    if unknown := sum(use.state == "unknown" for use in uses.values()):
        report.unknown[column] = unknown


def _kind_given(code: EventCode) -> str:
    return next((name for name, flag in FAILURES.items() if code.repaired is flag), code.kind)


def _likely_kind(name: str) -> str:
    for kind, starts in vocabulary.KINDS.items():
        if any(re.search(rf"\b{start}", key_of(name)) for start in starts):
            return Kind(kind).value
    return ""
