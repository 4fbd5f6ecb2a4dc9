"""The sentences that say what an earlier result advised, and what had changed before it."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from fleet.models import Family
from optimization.models import PastResult, Verdict
from reliability.numerics.distributions import parameter_names
from reliability.selectors.scope import in_words
from resurs import formats


def advised(result: PastResult, unit: str) -> tuple[str, str]:
    """What the component's page then said, and the model's own answer where that differs."""
    interval = result.interval and formats.with_unit(formats.number(result.interval, 3), unit)
    own = interval or result.get_verdict_display()
    if result.verdict == Verdict.CANNOT_TELL:  # its interval is today's, and no advice
        return result.get_verdict_display(), ""
    if not result.keeps_practice:
        return (_("%s, as a first step") % own if result.step else own), ""
    current = formats.with_unit(formats.number(result.current_interval), unit)
    kept = _("Keep %s") % current if result.current_interval else _("Keep the programme")
    return kept, _("The model's best: %s") % interval if interval else ""


def changes(before: PastResult, after: PastResult, unit: str) -> Iterator[str]:
    old, new = _settings(before, unit), _settings(after, unit)
    text = _("%(name)s: from %(old)s to %(new)s")
    for name in (each for each in new if old[each] != new[each]):
        yield text % {"name": name, "old": old[name] or _("none"), "new": new[name] or _("none")}

    def differs(key: str) -> bool:
        """Older results do not have every key."""
        return key in before.basis and key in after.basis and before.basis[key] != after.basis[key]

    if before.logged_failures == after.logged_failures and differs("ended_digest"):
        same = before.censored == after.censored
        yield _("A failure or renewal was corrected") if same else _("The renewals in the log")
    if differs("lenders"):
        yield _("The data borrowed from other vehicle types")
    if old == new and not differs("ended_digest"):
        if differs("group_digest") or before.strategy != after.strategy:
            yield _("The vehicle's strategy, which its other components bear on too")
        elif before.censored != after.censored:
            yield _("The parts in service")
        elif differs("lives_digest"):
            yield _("Later readings")


def _settings(result: PastResult, unit: str) -> dict[str, Any]:
    basis, scope = result.basis, result.basis.get("scope", {})

    def figure(value: float | None, of: str = "") -> str:
        return "" if value is None else formats.with_unit(formats.number(value, 9), of)

    maker = basis.get("maker") or basis.get("supplied") or {}
    family, share = maker.get("family"), basis.get("least_reliability")
    return {
        _("Failures"): figure(result.logged_failures),
        _("Cost of a failure"): figure(result.cost_failure),
        _("Cost of planned work"): figure(result.cost_planned),
        _("Today's interval"): figure(result.current_interval, unit),
        _("Longest interval"): figure(basis.get("longest_interval"), unit),
        _("Least reliability"): share and f"{figure(100 * share)}%",
        _("Scope"): ", ".join(in_words(scope)),
        _("Lifetime model"): scope.get("family") and Family(scope["family"]).label,
        _("The maker's model"): family
        and ", ".join(
            [str(Family(family).label), *(figure(maker[e]) for e in parameter_names(family))]
        ),
        _("Repaired, not renewed"): _("yes") if scope.get("repaired") else _("no"),
        _("Cannot wear out"): _("yes") if basis.get("never_wears") else _("no"),
        _("Version of Resurs"): basis.get("version"),
    }
