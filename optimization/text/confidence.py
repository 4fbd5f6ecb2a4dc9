"""The sentences that say how certain a piece of advice is."""

from django.utils.translation import gettext as _

from optimization.advice import grading
from optimization.models import Advice, Verdict
from optimization.numerics.replacement import LEAST_WORTHWHILE_SAVING
from optimization.text.advice import use
from resurs import formats


def confidence_sentences(advice: Advice, currency: str = "") -> list[str]:
    if advice.grade and advice.analysis.supplied:
        found = [_("No range can be given, since the distribution was entered, not measured.")]
    elif advice.certainty:
        found = [_interval(advice), _saving(advice, currency), _regret(advice)]
    elif advice.cost_rate is not None:
        found = [_("The lives are too few or too alike for a range to be given.")]
    else:
        found = []
    return list(filter(None, [*found, _latitude(advice)]))


def _between(advice: Advice, low: float, high: float | None, inward: bool) -> dict[str, str]:
    ends = zip(("low", "high"), formats.round_range(low, high, inward), strict=True)
    return {name: use(advice, end) for name, end in ends}


def _interval(advice: Advice) -> str:
    low, high = advice.certainty["interval"]
    if not advice.interval or low is None or low == high:
        return ""
    if high is None:
        text = _("The best interval is likely above %(low)s, and it may be that none pays.")
    else:
        text = _("With 90%% confidence, the best interval is between %(low)s and %(high)s.")
    return text % _between(advice, low, high, inward=False)


def _saving(advice: Advice, currency: str) -> str:
    if (advice.saving_share or 0) < LEAST_WORTHWHILE_SAVING or not advice.certainty["saving_share"]:
        return ""
    low, high = advice.certainty["saving_share"]
    values = {"low": formats.percent(abs(low)), "high": formats.percent(max(high, 0))}
    if low < 0:
        return _("The change could save up to %(high)s, or cost up to %(low)s more.") % values
    if not (yearly := advice.certainty["saving_per_year"]):
        return _("The saving is between %(low)s and %(high)s.") % values
    least, most = map(formats.number, formats.round_range(*yearly))
    values |= {"least": least, "most": formats.with_unit(most, currency)}
    return _("The saving is between %(low)s and %(high)s: %(least)s to %(most)s a year.") % values


def _regret(advice: Advice) -> str:
    regret = advice.certainty["regret"]
    share = formats.percent(max(regret, 0.01))
    if advice.step or advice.verdict == Verdict.CANNOT_TELL:
        return _("Only keeping some parts for longer can show what a longer interval costs.")
    if regret > 1:
        text = _("The lives leave open that this costs over twice as much as the best policy.")
    elif advice.verdict == Verdict.NO_WEAR and regret > grading.STRONG_REGRET:
        text = _("If the part does wear, not planning could cost up to %s more.") % share
    else:
        text = _("Following this is unlikely to cost over %s more than the best policy.") % share
    if advice.grade != grading.by_sampling(advice) and grading.limiting(advice):
        text += " " + _("That takes the model on trust, and the cautions lower the grade.")
    return text


def _latitude(advice: Advice) -> str:
    if not advice.near_best or advice.step:
        return ""
    low, high = advice.near_best
    if high is None:
        text = _("Any interval above %(low)s costs within 2%% of the least.")
    else:
        text = _("Any interval from %(low)s to %(high)s costs within 2%% of the least.")
    return text % _between(advice, low or 0.0, high, inward=True)
