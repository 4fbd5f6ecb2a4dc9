"""Sentences about a vehicle type's economic life, and about what stands in its way."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from optimization.models import Retirement
from optimization.numerics.cost_curves import UNSEEN_RISE
from reliability.text.cautions import Caution
from resurs import formats

Obstacle = Retirement.Obstacle


def years(count: int) -> str:
    return ngettext("%d year", "%d years", count) % count


def headline(result: Retirement) -> str:
    if not (life := result.life):
        return result.get_obstacle_display()
    if not life["best_age"]:
        text = _("The economic life is not reached in the %s of age that the log shows.")
        return text % years(len(result.yearly_costs))
    if life["best_age_range"][1] is None:
        return _("The economic life looks to be about %s, but may be longer.") % years(
            life["best_age"]
        )
    return _("Replace a vehicle after about %s.") % years(life["best_age"])


def explanation(result: Retirement, currency: str) -> str:
    if not (life := result.life):
        return _what_is_needed(result)
    soonest, latest = life["best_age_range"]
    least, most = formats.round_range(*life["annual_cost_range"])
    values = {
        "cost": formats.with_unit(formats.number(life["annual_cost"], 3), currency),
        "least": formats.number(least),
        "most": formats.number(most),
        "soonest": soonest,
        "latest": latest,
        "known": years(len(result.yearly_costs)),
        "age": years(life["best_age"] or len(result.yearly_costs)),
        "first": life["near_best"][0],
        "last": life["near_best"][1],
    }
    sentences = [
        _("Kept for %(age)s, it costs %(cost)s a year to own and run (%(least)s to %(most)s).")
    ]
    if not life["best_age"]:
        sentences.append(
            _(
                "That is still falling at the last known year. The log cannot say what older "
                "vehicles cost, so it gives no age at which to replace them."
            )
        )
    elif latest is None:
        sentences.append(
            _(
                "The 90%% range of the economic life starts at %(soonest)d, and runs past the "
                "%(known)s of age that the log shows."
            )
        )
    elif soonest < latest:
        sentences.append(
            _("The 90%% range of the economic life is %(soonest)d to %(latest)d years.")
        )
    if life["best_age"] and values["first"] != values["last"]:
        sentences.append(_("Any age from %(first)d to %(last)d costs within 2%% of the least."))
    return " ".join(each % values for each in sentences)


def _what_is_needed(result: Retirement) -> str:
    needs: dict[str, str] = {
        Obstacle.NO_COSTS: _("Log or import the cost of repairs, to see how it rises with age."),
        Obstacle.FEW_COSTS: _(
            "Add the missing costs to the log, or give each component its usual costs."
        ),
        Obstacle.NO_AGES: _(
            "Give each vehicle the date on which it entered service, to get its cost by age."
        ),
        Obstacle.FEW_YEARS: _(
            "An economic life needs the costs of two years of age, each from at least three "
            "vehicles."
        ),
        Obstacle.NO_PRICE: _(
            "Enter it for the vehicle type, and the costs below will give the economic life."
        ),
    }
    return needs.get(result.obstacle, result.error)


def summary(result: Retirement, currency: str) -> str:
    return f"{headline(result)} {explanation(result, currency)}".strip()


def prices(result: Retirement) -> str:
    """In whose money the costs are."""
    if not result.price_rise:
        return _("Costs are as they were paid.")
    if result.type.inflation_percent is not None:
        text = _("Costs are at the prices of %(year)s, by your rise of %(rise)s a year.")
    else:
        text = _(
            "Costs are at the prices of %(year)s, because at the same age they have changed by "
            "%(rise)s a year."
        )
    year = result.observed_until and result.observed_until.year
    return text % {"year": year, "rise": formats.percent(result.price_rise, 1)}


def cautions(result: Retirement) -> list[dict[str, Any]]:
    return [{"code": each["code"], "message": _wording(each)} for each in result.cautions]


def _wording(item: Caution) -> str:
    count = item["count"]
    texts = {
        "estimated_costs": ngettext(
            "%(count)s of %(events)s events gives no cost. The usual cost of such work stands in.",
            "%(count)s of %(events)s events give no cost. The usual cost of such work stands in.",
            count,
        ),
        "undated": ngettext(
            "%(count)s vehicle has no date of entering service, so it is in no figure by age.",
            "%(count)s vehicles have no date of entering service, so they are in no figure by age.",
            count,
        ),
        "silent": ngettext(
            "%(count)s vehicle has no events for a long time at the start or the end of its log, "
            "and that time is left out. If it was sold, give it its date of retirement.",
            "%(count)s vehicles have no events for a long time at the start or the end of their "
            "logs, and that time is left out. If they were sold, give their dates of retirement.",
            count,
        ),
        "bridged": ngettext(
            "Too few vehicles were watched in %(count)s of the earlier years of age. Its cost is a "
            "guess, and the ranges allow for that.",
            "Too few vehicles were watched in %(count)s of the earlier years of age. Their costs "
            "are a guess, and the ranges allow for that.",
            count,
        ),
        "doubtful_use": ngettext(
            "%(count)s vehicle is left out of the cost by use until its odometers are settled "
            "under Review.",
            "%(count)s vehicles are left out of the cost by use until their odometers are settled "
            "under Review.",
            count,
        ),
        "gaps": _("The months in which no log seems to have been kept are left out."),
        "free_downtime": _(
            "Hours out of service are not counted, because the vehicle type has no cost for them."
        ),
        "no_downtime": _("The log gives no hours out of service, so none are counted."),
        "unknown_rise": _(
            "The log cannot tell rising prices from ageing, which takes many vehicles of different "
            "years. Rising prices would make the economic life look too short, so the ranges allow "
            "for up to %(rise)s a year. Enter the yearly rise in prices to narrow them."
        ),
        "dear_retired": _(
            "The vehicles that left were dearer than others of their age. Had they stayed, old age "
            "might cost %(share)s more, and the economic life be shorter. "
            "The ranges allow for that."
        ),
        "less_used": _(
            "The oldest vehicles are used %(share)s less. That makes them look cheap, and so the "
            "economic life too long. Look at the cost by use."
        ),
    }
    return texts[item["code"]] % {
        "count": formats.number(count),
        "events": formats.number(item.get("events")),
        "share": formats.percent(item.get("share")),
        "rise": formats.percent(UNSEEN_RISE),
    }
