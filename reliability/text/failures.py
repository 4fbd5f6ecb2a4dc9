"""The sentences that account for a component's logged failures, with no model assumed."""

from collections import Counter
from datetime import date

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from reliability.charts.lifetimes import MONTH
from reliability.models import Analysis
from reliability.selectors.lives import Omission, Unused
from resurs import formats

CHANGE_LEVEL = 0.05
FEW_A_MONTH = 2  # a lower rate is given for a year


def failures_used(analysis: Analysis) -> str:
    """Say how many of the logged failures were used, unless all were."""
    if not analysis.unused_failures:
        return ""
    logged = analysis.logged_failures
    text = ngettext(
        "The analysis could use %(used)s of %(logged)s logged failure.",
        "The analysis could use %(used)s of %(logged)s logged failures.",
        logged,
    )
    return text % {"used": formats.number(analysis.failures), "logged": formats.number(logged)}


def reasons_unused(analysis: Analysis) -> list[tuple[str, str]]:
    """Return each reason for which failures were not used, with its sentences. Commonest first."""
    labels, found = dict([*Omission.choices, *Unused.choices]), []
    for reason, count in Counter(analysis.unused_failures).most_common():
        text = ngettext("%s failure is not used.", "%s failures are not used.", count)
        found.append((reason, f"{text % formats.number(count)} {labels[reason]}."))
    return found


def rate_in_words(analysis: Analysis) -> str:
    """Say how often the component fails across the fleet. This holds for repairs too."""
    if not (rate := analysis.details.get("rate")) or not (bands := rate["bands"]):
        return ""
    monthly = MONTH * sum(band[2] for band in bands) / sum(band[1] for band in bands)
    if monthly < FEW_A_MONTH:
        text = _("From %(first)s to %(last)s, the fleet logged about %(yearly)s failures a year.")
    else:
        text = _("From %(first)s to %(last)s, the fleet logged about %(monthly)s failures a month.")
    return text % {
        "first": date.fromordinal(bands[0][0]).isoformat(),
        "last": date.fromordinal(rate["last"]).isoformat(),
        "monthly": formats.number(monthly, 2),
        "yearly": formats.number(12 * monthly, 2),
    }


def change_in_words(analysis: Analysis) -> str:
    if not (change := (analysis.details.get("rate") or {}).get("change")):
        return ""
    if change["p_value"] >= CHANGE_LEVEL:
        return _("The later half of that time differs from the earlier by no more than chance.")
    if (ratio := change["ratio"]) is None:
        return _("All of them came in the later half of that time.")
    if ratio == 0:
        return _("All of them came in the earlier half of that time.")
    if ratio < 1:
        text = _("The later half of that time had %s fewer than the earlier.")
    else:
        text = _("The later half of that time had %s more than the earlier.")
    text %= formats.percent(abs(ratio - 1))
    if analysis.details["rate"].get("has_dated_vehicles"):
        return f"{text} {_('That allows for the vehicles that joined or left.')}"
    return text


def repairs_in_words(analysis: Analysis) -> str:
    if not analysis.is_mixed:
        return ""
    text = _(
        "About %s of its failures are repaired, which leaves the part as old as it was, and the "
        "others bring a new part. That share is taken to hold in future too."
    )
    return text % formats.percent(analysis.repaired_share)
