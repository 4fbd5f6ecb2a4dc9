"""What a planner should know before acting on a result. Stored as codes, worded when shown."""

from typing import Any

from django.utils.translation import gettext, ngettext

from resurs import formats

Caution = dict[str, Any]  # {"code": ..., "count": ..., and what else its wording needs}


def caution(code: str, count: int = 1, **details: float) -> list[Caution]:
    """A list of one caution, or of none where the count is zero."""
    return [{"code": code, "count": count, **details}] if count else []


def wording(item: Caution, unit: str) -> str:
    count = item["count"]
    texts = {
        "no_position": ngettext(
            "%(count)s failure names no position, so it ends no life. "
            "That makes the part look better than it is.",
            "%(count)s failures name no position, so they end no life. "
            "That makes the part look better than it is.",
            count,
        ),
        "unassigned": ngettext(
            "%(count)s event on this type is uncoded, or a failure that names no component. "
            "If it concerns this part, the part is worse than it looks.",
            "%(count)s events on this type are uncoded, or failures that name no component. "
            "If they concern this part, the part is worse than it looks.",
            count,
        ),
        "unconfirmed": ngettext(
            "%(count)s odometer value on this type looks mistyped. "
            "An estimate stands in for it until it is corrected or confirmed.",
            "%(count)s odometer values on this type look mistyped. "
            "Estimates stand in for them until they are corrected or confirmed.",
            count,
        ),
        "late_log": ngettext(
            "%(count)s vehicle entered service over a year before this type's first event. "
            "If replacements from that time are missing, set the start of its log.",
            "%(count)s vehicles entered service over a year before this type's first event. "
            "If replacements from that time are missing, set the start of their logs.",
            count,
        ),
        "safety": ngettext(
            "%(count)s failure was safety-related. This advice weighs cost alone.",
            "%(count)s failures were safety-related. This advice weighs cost alone.",
            count,
        ),
        "beyond_data": gettext(
            "No part has been seen past %(age)s, so its life after that is the model's guess. "
            "Lengthen the interval in steps."
        ),
    }
    age = formats.with_unit(formats.number(item.get("age"), 3), unit)
    return texts[item["code"]] % {"count": formats.number(count), "age": age}
