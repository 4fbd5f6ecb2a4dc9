"""The sentences that state advice. The pages, REST and the command line all use them."""

from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from optimization.advice.changes import (
    calls_for_change,
    calls_for_step,
    is_contradicted,
    is_followed,
    is_near_best,
    is_settled,
    is_unsettled,
)
from optimization.advice.component import is_known_to_wear
from optimization.models import Advice, Status, Verdict
from optimization.numerics.replacement import LEAST_WORTHWHILE_SAVING
from optimization.text.missing import next_fact
from optimization.text.strategies import instruction, name_with_number, words_for
from reliability.models import FEWEST_FAILURES
from reliability.text.cautions import wording
from reliability.text.failures import (
    change_in_words,
    failures_used,
    rate_in_words,
    reasons_unused,
    repairs_in_words,
)
from reliability.text.findings import pattern_in_words, sources_in_words
from resurs import formats


def unit_of(advice: Advice) -> str:
    return advice.analysis.component.type.get_unit_display()


def use(advice: Advice, value: float | None, digits: int | None = None) -> str:
    return formats.with_unit(formats.number(value, digits), unit_of(advice))


def _join(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def brief(advice: Advice) -> str:
    """Put the advice into a few words, for a table."""
    interval = use(advice, advice.rounded_interval)
    if is_unsettled(advice):
        return _("Cannot tell yet. The lives do not bear the model out")
    if advice.verdict == Verdict.CANNOT_TELL:
        return _("Cannot tell yet. Few parts have reached the interval")
    if is_contradicted(advice):
        return _("Cannot tell yet. The log contradicts the maker")
    if calls_for_step(advice) and not advice.strategy:
        return _("Try %s, as a first step") % interval
    if is_followed(advice) and is_settled(advice):
        return _("Keep the adopted programme")
    if is_near_best(advice):
        return _("Keep the interval")
    if advice.verdict == Verdict.REPLACE:
        return _("Replace every %s") % interval
    if advice.verdict == Verdict.OVERHAUL:
        return _("Overhaul every %s") % interval
    if advice.verdict == Verdict.GROUPED:
        when = _("Every %s") % interval if advice.interval else _("At failure")
        return f"{when}. {words_for(advice.strategy)[0]}"
    if advice.verdict == Verdict.LIMITED:
        return _("Renew by %s, its limit") % interval
    if calls_for_change(advice):
        return _("Run to failure. %s") % advice.get_verdict_display()
    return advice.get_verdict_display()


def headline(advice: Advice) -> str:
    values = {
        "part": advice.analysis.component.name,
        "interval": use(advice, advice.rounded_interval),
        "current": use(advice, advice.current_interval),
        "logged": formats.number(advice.analysis.logged_failures),
    }
    if advice.verdict == Verdict.CANNOT_TELL or is_unsettled(advice):
        return _("Cannot tell yet whether %(current)s is right for the %(part)s.") % values
    if calls_for_step(advice) and not advice.strategy:
        if advice.analysis.repaired:
            return _("Try overhauling the %(part)s every %(interval)s, as a first step.") % values
        return _("Try replacing the %(part)s every %(interval)s, as a first step.") % values
    if is_contradicted(advice):
        return _("Cannot tell yet: the log contradicts the figures that were entered.")
    if is_followed(advice) and is_settled(advice):
        return _("Keep the adopted programme for the %(part)s.") % values
    if advice.verdict == Verdict.GROUPED:
        count, interval = advice.analysis.component.count, advice.interval and values["interval"]
        return instruction(advice.strategy, values["part"], count, interval or None)
    if is_near_best(advice) and advice.analysis.repaired:
        return _("Keep overhauling the %(part)s every %(current)s.") % values
    if is_near_best(advice):
        return _("Keep replacing the %(part)s every %(current)s.") % values
    texts: dict[str, str] = {
        Verdict.REPLACE: _("Replace the %(part)s every %(interval)s."),
        Verdict.OVERHAUL: _("Overhaul the %(part)s every %(interval)s, and repair it in between."),
        Verdict.LIMITED: _("Renew the %(part)s by %(interval)s, as its limit requires."),
        Verdict.GAINS_LITTLE: _("Run the %(part)s until it fails: planning gains next to nothing."),
        Verdict.DOES_NOT_PAY: _("Run the %(part)s until it fails: planning does not pay."),
        Verdict.NO_WEAR: _("No evidence of wear yet."),
        Verdict.NO_FAILURES: _("No failures yet, so not enough data for advice."),
        Verdict.TOO_FEW_FAILURES: _("Not enough data for advice yet."),
        Verdict.UNUSABLE_FAILURES: _(
            "%(logged)s failures are logged, but they cannot give an interval yet."
        ),
        Verdict.MAY_BE_REPAIRS: _(
            "Cannot tell yet whether a failure of the %(part)s means a repair or a new part."
        ),
        Verdict.NO_COSTS: _("The %(part)s wears out, but its costs are missing."),
        Verdict.NO_FIT: _("No lifetime model fits these lives."),
        Verdict.NO_POSITIONS: _("Lives cannot be rebuilt: too many failures name no position."),
        Verdict.PENDING: _("The first analysis is on its way."),
        Verdict.FAILED: _("The analysis failed."),
    }
    return texts[advice.verdict] % values


def explanation(advice: Advice) -> str:
    """What follows from the headline: the saving, or the next step."""
    if advice.status == Status.OK and advice.analysis.basis.get("all_retired"):
        return _("All the vehicles that it is about are retired, so there is nothing to adopt.")
    return _join(_reasons(advice), *_conditions(advice))


def _conditions(advice: Advice) -> Iterator[str]:
    if advice.shares_saving and advice.saving_share and calls_for_change(advice):
        yield shared_saving()
    if advice.limited_by:
        text = _("The limit of the %s sets this interval. The vehicle type's page gives its price.")
        yield text % advice.limited_by
    if advice.verdict == Verdict.REPLACE and not (advice.step or is_known_to_wear(advice.analysis)):
        yield _("Wear is not established yet, but it is likely enough to plan for.")
    if advice.limit and advice.status != Status.OK:
        yield _("Its limit of %s holds all the same.") % use(advice, advice.limit, 3)


def shared_saving() -> str:
    return _("The saving holds only if the parts that share its visits change too.")


def _reasons(advice: Advice) -> str:
    analysis = advice.analysis
    if advice.verdict == Verdict.CANNOT_TELL and not is_unsettled(advice):
        text = _(
            "Few parts have come past %s, so the log says nothing of older ones. "
            "Today's interval may be too short, but a longer one can be tried only when more "
            "parts have reached it."
        )
        return text % use(advice, analysis.reached, 3)
    if calls_for_step(advice):
        return _step(advice)
    if is_unsettled(advice):
        return _(
            "The model says that less planned work would pay, but the lives do not bear it out. "
            "Settle the cautions below to get an answer."
        )
    if is_contradicted(advice):
        return _("No saving is given while the log contradicts the model.")
    if is_followed(advice) and is_settled(advice):
        if not (advice.interval or advice.current_interval):
            return _("No planned renewal would cost less.")
        if not advice.interval:
            return _("Planning no renewal is now best, but changing to that would save under 2%.")
        best = use(advice, advice.rounded_interval)
        if best == use(advice, advice.current_interval):
            return _("Its interval of %s is still the best.") % best
        return _("The best interval is now %s, but changing to it would save under 2%%.") % best
    match advice.verdict:
        case Verdict.REPLACE | Verdict.OVERHAUL | Verdict.GROUPED if advice.saving_share is None:
            contradicted = _("No saving is given while the log contradicts the model.")
            return contradicted if analysis.is_discredited else ""
        case Verdict.DOES_NOT_PAY if (
            priced := advice.decision
        ) and priced.cost_failure <= priced.cost_planned:
            text = _("A failure costs no more than a planned replacement: check both costs.")
            return _join(text, _dropping(advice))
        case Verdict.GROUPED:
            text = _("This follows the cheapest plan for the whole vehicle: %s.")
            return _join(text % name_with_number(advice.strategy), _saving(advice))
        case Verdict.LIMITED:
            return _join(*_limit_price(advice), _limited_saving(advice))
        case Verdict.REPLACE | Verdict.OVERHAUL if is_near_best(advice):
            text = _("The best interval is about %s, but changing to it would save under 1%%.")
            return text % use(advice, advice.rounded_interval)
        case Verdict.REPLACE:
            return _saving(advice)
        case Verdict.OVERHAUL:
            return _overhaul_saving(advice)
        case Verdict.GAINS_LITTLE:
            return _join(_("The best interval would save under 1%."), _dropping(advice))
        case Verdict.DOES_NOT_PAY:
            return _join(_("No interval costs less than that."), _dropping(advice))
        case Verdict.NO_WEAR if analysis.details.get("never_wears"):
            text = _("The settings say that it cannot wear out, so planned renewal does not pay.")
            return _join(text, _dropping(advice))
        case Verdict.NO_WEAR:
            text = _(
                "The lives do not show that old parts fail more often than new ones, "
                "so they cannot justify planned renewal."
            )
            return _join(text, _dropping(advice), _what_is_missing(advice))
        case Verdict.NO_FAILURES | Verdict.TOO_FEW_FAILURES:
            maker = _("Until then, you can enter the maker's figures.")
            needed = _("Advice needs %d failures.") % FEWEST_FAILURES
            if analysis.unused_failures:
                needed = _("Advice needs %d failures that it can use.") % FEWEST_FAILURES
            return _join(needed, maker if analysis.component.pk else "", _lower_bound(advice))
        case Verdict.UNUSABLE_FAILURES | Verdict.NO_POSITIONS if (
            not analysis.is_telling and analysis.unused_failures
        ):
            return _what_is_missing(advice)
        case Verdict.MAY_BE_REPAIRS:
            text = _(
                "Neither the events nor their codes say which. If they are repairs, the time "
                "between them is not the life of a part, so no life and no interval is given."
            )
            return _join(text, rate_in_words(analysis), change_in_words(analysis))
        case Verdict.NO_COSTS:
            return _(
                "Enter what a failure costs, and what a planned replacement costs (above zero), "
                "to get an interval."
            )
        case Verdict.NO_FIT:
            family = analysis.component.family if analysis.shape_lower else "weibull"
            reasons = (_(e["reason"]) for e in analysis.not_fitted if e["family"] == family)
            return " ".join(reasons) or _(
                "The family that was set cannot describe them. Clear that setting."
            )
        case Verdict.NO_POSITIONS:
            text = _(
                "A vehicle's whole set is treated as one repairable system, which fails about "
                "every %s. Add the positions to the failures to get an interval, or mark the "
                "component as repaired if the set is overhauled as one."
            )
            return text % use(advice, analysis.exposure / analysis.failures, 2)
    return analysis.error


def _what_is_missing(advice: Advice) -> str:
    """Give what the dates alone show, and the fact that would let the failures be used."""
    if not (fact := next_fact(advice)):
        return ""
    return _join(rate_in_words(advice.analysis), change_in_words(advice.analysis), fact.sentence)


def _step(advice: Advice) -> str:
    values = _against_today(advice) | {"seen": use(advice, advice.longest_seen, 3)}
    text = _(
        "A longer interval may pay, but few parts have been kept past %(seen)s, so the log cannot "
        "show how older ones fail. Try this on some of the vehicles first."
    )
    if (advice.saving_share or 0) < LEAST_WORTHWHILE_SAVING:
        claim = _("No saving is claimed until the log has seen those ages.")
    elif advice.strategy or advice.adopted:  # the way of renewing it may be what saves
        claim = _("Renewing it in this way every %(seen)s already costs %(share)s less than today.")
    else:
        claim = _("Going as far as %(seen)s already costs %(share)s less than today.")
    return f"{text} {claim}" % values


def _saving(advice: Advice) -> str:
    if advice.adopted and (advice.saving_share or 0) >= 0:
        return _("That costs %(share)s less than the adopted programme.") % _against_today(advice)
    if (advice.saving_share or 0) < 0:
        now = _("That costs %(share)s more than renewing each every %(current)s, as now.")
        unplanned = _("That costs %(share)s more than running it to failure.")
    else:
        now = _("That costs %(share)s less than replacing it every %(current)s, as now.")
        unplanned = _("That costs %(share)s less than running it to failure.")
    return (now if advice.current_interval else unplanned) % _against_today(advice)


def _limit_price(advice: Advice) -> Iterator[str]:
    if not is_known_to_wear(advice.analysis):
        yield _("The lives show no wear yet, so renewing may not make failures rarer.")
    if (price := advice.limit_price) and price["share"] is not None:
        if price["interval"]:
            text = _("The limit adds %(share)s to the cost of the best interval, %(interval)s.")
        else:
            text = _("The limit adds %(share)s to the cost of planning nothing.")
        share, interval = formats.percent(price["share"]), use(advice, price["interval"], 2)
        yield text % {"share": share, "interval": interval}


def _limited_saving(advice: Advice) -> str:
    if advice.breaks_limit:
        return _("Today's practice does not keep it.")
    if advice.saving_share is None:
        text = _("The lives cannot yet tell whether today's %(current)s pays or is wasted.")
        return text % _against_today(advice)
    return _saving(advice) if calls_for_change(advice) else ""


def _overhaul_saving(advice: Advice) -> str:
    if advice.current_interval:
        text = _("That costs %(share)s less than overhauling it every %(current)s, as now.")
    elif calls_for_change(advice):
        text = _("That costs %(share)s less than repairs alone do at the parts' present ages.")
    else:
        text = _("Repairs alone are no dearer at the parts' present ages, but they will be.")
    return text % _against_today(advice)


def _against_today(advice: Advice) -> dict[str, str]:
    return {
        "share": formats.percent(abs(advice.saving_share or 0)),
        "current": use(advice, advice.current_interval),
    }


def _lower_bound(advice: Advice) -> str:
    bound = advice.analysis.details.get("mean_life_lower_bound")
    if not bound or advice.analysis.unused_failures:
        return ""
    text = _(
        "If it fails at random, its mean life is above %(bound)s (95%% confidence). "
        "If it wears out, it may not last much past the %(oldest)s seen so far."
    )
    return text % {"bound": use(advice, bound, 2), "oldest": use(advice, advice.analysis.oldest, 2)}


def _dropping(advice: Advice) -> str:
    """What to do about today's interval, where the advice names none."""
    if not advice.current_interval:
        return ""
    if advice.saving_share is None:
        text = _("They cannot yet tell whether today's %(current)s pays or is wasted.")
    elif calls_for_change(advice):
        text = _("Dropping today's renewal every %(current)s would cost %(share)s less.")
    else:
        text = _("Today's renewal every %(current)s costs about the same.")
    return text % _against_today(advice)


def basis(advice: Advice) -> str:
    analysis = advice.analysis
    logged = analysis.logged_failures
    failures = ngettext("%s failure", "%s failures", logged) % formats.number(logged)
    if analysis.supplied and analysis.model:
        return _("Based on the distribution that was entered, and the log's %s.") % failures
    if analysis.supplied:
        return _("Based on the distribution that was entered, not on the log's %s.") % failures
    if advice.verdict in (Verdict.FAILED, Verdict.PENDING):
        return ""
    if analysis.may_be_repairs:
        return _("The log has %s.") % failures
    if logged and not analysis.failures:
        return failures_used(analysis)
    if analysis.unused_failures:
        text = ngettext(
            "%(used)s of the %(logged)s logged failure",
            "%(used)s of the %(logged)s logged failures",
            logged,
        )
        failures = text % {
            "used": formats.number(analysis.failures),
            "logged": formats.number(logged),
        }
    if analysis.as_system:
        return _("Based on %s.") % failures
    values = {"failures": failures, "running": formats.number(analysis.running)}
    if removed := analysis.censored - analysis.running:
        text = _(
            "Based on %(failures)s, %(removed)s removed for other reasons "
            "and %(running)s still running."
        )
        return text % (values | {"removed": formats.number(removed)})
    return _("Based on %(failures)s and %(running)s still running.") % values


def policies_note(advice: Advice) -> str:
    """Why the papers' policies, which take one fitted family as true, are not the advice."""
    if advice.longest_seen:
        text = _(
            "These figures are not advice. They take one fitted model as true, also past %s, "
            "where the log has seen too few parts."
        )
        return text % use(advice, advice.longest_seen, 3)
    if not is_known_to_wear(advice.analysis):
        return _("These intervals are not advice: the wear that they assume may be chance.")
    if advice.analysis.model:
        return _("These figures take one model as true. The advice allows for doubt about it.")
    return ""


def findings(advice: Advice) -> str:
    """How the part fails, and what the model leans on beside its lives."""
    analysis = advice.analysis
    if analysis.may_be_repairs:
        return ""
    pattern = pattern_in_words(analysis, unit_of(advice))
    return _join(repairs_in_words(analysis), pattern, sources_in_words(analysis))


def summary(advice: Advice) -> str:
    unused = (words for _reason, words in reasons_unused(advice.analysis))
    return _join(headline(advice), explanation(advice), basis(advice), *unused, findings(advice))


def cautions(advice: Advice) -> list[dict[str, str]]:
    return [
        {"code": each["code"], "message": wording(each, unit_of(advice))}
        for each in [*advice.cautions, *advice.analysis.cautions]
    ]
