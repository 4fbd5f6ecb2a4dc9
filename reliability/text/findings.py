"""The sentences that say what an analysis has found about a part's life."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from reliability.charts.lifetimes import amount
from reliability.models import Analysis
from reliability.numerics.effects import DEPOT, FITTED, POSITION, VEHICLE
from resurs import formats

MOST_EARLY = 0.4  # a greater share of the parts is no weak few


def pattern_in_words(analysis: Analysis, unit: str) -> str:
    if not (pattern := analysis.details.get("pattern")):
        return ""
    early, wear, sentences = pattern["early_share"], pattern["wear_age"], []
    if analysis.is_mixed:  # shares of the parts would be of their replacements, not their failures
        sentences += [_("It fails more often soon after a replacement than later.")] * bool(early)
        sentences += [_("Wear sets in at about %s.") % amount(wear, unit)] if wear else []
        return " ".join(sentences)
    if early and early > MOST_EARLY:
        sentences.append(_("New parts fail more often than older ones."))
    elif early:
        text = _("About 1 in %(parts)s fails soon after fitting, mostly within %(age)s.")
        parts = round(1 / early, 0 if early > 0.05 else -1)
        sentences.append(
            text % {"parts": f"{parts:.0f}", "age": amount(pattern["early_age"], unit)}
        )
    if early:
        sentences.append(_("Check the fitting or the supplier."))
    if wear:
        text = _("The rest wear out from about %s.") if early else _("Wear sets in at about %s.")
        sentences.append(text % amount(wear, unit))
    elif early:
        sentences.append(_("The rest have shown no wear up to %s.") % amount(analysis.oldest, unit))
    if pattern["random_share"]:
        text = _("About %s of the failures strike at random, and no plan prevents those.")
        sentences.append(text % formats.percent(round(20 * pattern["random_share"]) / 20))
    if pattern["two_populations"]:
        sentences.append(
            _("The lives look like those of two kinds of part. Check the makes and the batches.")
        )
    return " ".join(sentences)


def sources_in_words(analysis: Analysis) -> str:
    """What the model leans on beside the part's own lives."""
    sentences = []
    if lenders := analysis.borrowed_from:
        names = [
            ngettext("%(type)s (%(count)s failure)", "%(type)s (%(count)s failures)", e["failures"])
            % {"type": e["vehicle_type"], "count": formats.number(e["failures"])}
            for e in lenders
        ]
        text = _("It borrows from the same part on %s, as far as their logs agree.")
        sentences.append(text % ", ".join(names))
    if analysis.details.get("leans_on_maker") and not analysis.supplied:
        sentences.append(_("The maker's figures count too, and less with each failure."))
    return " ".join(sentences)


def cause_in_words(cause: dict[str, Any]) -> str:
    if cause["wears"] is None:
        return _("Too few to tell.")
    if cause["wears"]:
        return _("Yes: these come with age.")
    return _("No: these have not come faster with age.")


def effect_in_words(effect: dict[str, Any]) -> str:
    groups = {
        DEPOT: _("Parts on the vehicles of %s"),
        POSITION: _("Parts at position %s"),
        VEHICLE: _("Parts on vehicle %s"),
        FITTED: _("Parts fitted from about %s"),
    }
    low, high = sorted(abs(effect[end] - 1) for end in ("lower", "upper"))
    values = {
        "parts": groups[effect["factor"]] % effect["group"],
        "share": formats.percent(abs(effect["life_ratio"] - 1)),
        "low": formats.percent(low),
        "high": formats.percent(high),
    }
    if effect["life_ratio"] < 1:
        return _("%(parts)s last %(share)s less than the others (%(low)s to %(high)s).") % values
    return _("%(parts)s last %(share)s longer than the others (%(low)s to %(high)s).") % values
