"""Cautions that a planner should read before acting. They are stored as codes, and worded here."""

from typing import Any

from django.utils.translation import gettext, ngettext

from fleet.health import left_out
from resurs import formats

Caution = dict[str, Any]  # {"code": ..., "count": ..., and what else its wording needs}

# With one of these, the model is too doubtful to build a whole vehicle's strategy on.
DISCREDITING = frozenset({"bad_fit", "too_short", "contradicted", "fits_repairs"})
OF_THE_FIT = frozenset({"bad_fit", "poor_fit", "too_short", "pinned"})


def caution(code: str, count: int = 1, **details: float) -> list[Caution]:
    """A list of one caution, or of none where the count is zero."""
    return [{"code": code, "count": int(count), **details}] if count else []


def wording(item: Caution, unit: str) -> str:
    count = item["count"]
    if item["code"] in left_out.CODES:
        return left_out.sentence(item["code"], count)
    texts = {
        "no_position": ngettext(
            "%(count)s failure names no position, so it ends no life. "
            "That makes the part look better than it is.",
            "%(count)s failures name no position, so they end no life. "
            "That makes the part look better than it is.",
            count,
        ),
        "misplaced": ngettext(
            "%(count)s event names a position or a component that its vehicle does not have, "
            "so it ends no life. Settle it under Review.",
            "%(count)s events name a position or a component that their vehicles do not have, "
            "so they end no life. Settle them under Review.",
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
        "ran_before_log": ngettext(
            "The log shows that %(count)s vehicle was in use before it began, so that earlier use "
            "is not counted. Give the day on which it entered service and the start of its log.",
            "The log shows that %(count)s vehicles were in use before it began, so that earlier "
            "use is not counted. Give the days on which they entered service and their logs start.",
            count,
        ),
        "safety": ngettext(
            "The log has %(count)s safety-related failure. This advice weighs cost alone.",
            "The whole log has %(count)s safety-related failures. This advice weighs cost alone.",
            count,
        ),
        "unread": ngettext(
            "%(count)s vehicle has no odometer from its last year in the log. "
            "Its use without failure is missing, so the part looks worse than it is.",
            "%(count)s vehicles have no odometer from their last year in the log. "
            "Their use without failure is missing, so the part looks worse than it is.",
            count,
        ),
        "one_cause": ngettext(
            "%(count)s failure is not of the chosen cause. "
            "The interval and the saving leave out what it costs.",
            "%(count)s failures are not of the chosen cause. "
            "The interval and the saving leave out what they cost.",
            count,
        ),
        "no_cause": ngettext(
            "%(count)s failure has no cause, and is taken to have another than the chosen one.",
            "%(count)s failures have no cause, and are taken to have another than the chosen one.",
            count,
        ),
        "not_pooled": ngettext(
            "%(count)s type could not be pooled. It needs a component of this name, "
            "the same unit, and failures with positions.",
            "%(count)s types could not be pooled. Each needs a component of this name, "
            "the same unit, and failures with positions.",
            count,
        ),
        "duplicate": ngettext(
            "%(count)s event may be logged twice. Settle it under Review.",
            "%(count)s events may be logged twice. Settle them under Review.",
            count,
        ),
        "too_short": ngettext(
            "%(count)s part failed almost at once, which can hide the wear of the others. "
            "If that was a double entry, void it. If it had its own cause, choose one cause.",
            "%(count)s parts failed almost at once, which can hide the wear of the others. "
            "If those were double entries, void them. If they had their own cause, choose one.",
            count,
        ),
        "few_costs": ngettext(
            "A cost is taken from only %(count)s logged event. Enter your own figure if you can.",
            "A cost is the average of only %(count)s logged events. Enter your own if you can.",
            count,
        ),
        "contradicted": gettext(
            "The log contradicts the distribution that was entered: that expects about "
            "%(expected)s failures by now, and the log has %(seen)s. Check its figures and unit."
        ),
        "model_unused": gettext(
            "The distribution that was entered is not used. "
            "A repaired part takes a Weibull or an exponential one."
        ),
        "fits_repairs": gettext(
            "The failures fit repairs far better than replacements: they come with the age of "
            "the vehicle, as if the part were not new after each of them."
        ),
        "assumes_renewal": gettext(
            "This takes each failure to have brought a new part, which the log does not say. "
            "Say whether it did under Analysis settings."
        ),
        "repairs_by_age": gettext(
            "Whether a failed part is repaired or replaced depends on its age. The advice takes "
            "the same share to be repaired at every age, so its interval may be well off."
        ),
        "one_failure_cost": gettext(
            "A repair is taken to cost as much as a replacement after a failure, because the log "
            "has no costs for one of the two. Log the costs of both."
        ),
        "pinned": gettext(
            "The lives clearly favour another lifetime model than the one that was set. "
            "Clear that setting, unless you know better."
        ),
        "worsening": gettext(
            "Parts fitted to older vehicles fail sooner, so a renewed part is not as good as new. "
            "Check the spares and the work. If failures are only repaired, mark the component so."
        ),
        "improving": gettext(
            "Parts fitted to older vehicles last longer than the earlier ones did, so the lives "
            "are not all alike. If the part was improved, limit the analysis to the time since."
        ),
        "poor_fit": gettext(
            "The model strays from the lives by more than chance explains. "
            "There may be two kinds of failure, or two makes of part."
        ),
        "bad_fit": gettext(
            "The model does not fit: at some age it is %(gap)s off the share of parts still "
            "working. There may be two kinds of failure. Try one cause at a time."
        ),
        "changed": gettext(
            "The part's life changed at some date, and this advice mixes the parts from before "
            "and after it."
        ),
        "never_wears": gettext(
            "This advice rests on the setting that the part cannot wear out. "
            "The log cannot show that for ages that no part has reached."
        ),
        "wears_anyway": gettext(
            "The settings say that this part cannot wear out, but its lives show that it does. "
            "The advice follows the lives."
        ),
        "untyped_plan": gettext(
            "The log shows planned renewals at about %(age)s, but no interval is entered. "
            "Enter today's interval, to see what a change would save."
        ),
        "young": gettext(
            "No part has been seen past %(age)s, and wear may yet set in after that. "
            "The advice will change if it does."
        ),
        "rival": gettext(
            "Another lifetime model fits about as well. "
            "If that one is right, this interval costs %(gap)s more than the best."
        ),
        "beyond_data": gettext(
            "No part has been seen past %(age)s, so its life after that is the model's guess. "
            "Lengthen the interval in steps."
        ),
    }
    texts["untried"] = texts["beyond_data"]  # the same doubt, of advice that names no interval
    age = formats.with_unit(formats.number(item.get("age"), 3), unit)
    values = {"count": formats.number(count), "age": age, "gap": formats.percent(item.get("gap"))}
    values |= {name: formats.number(item.get(name), 2) for name in ("seen", "expected")}
    return texts[item["code"]] % values
