"""Whether advice calls for a change from today's practice, or for keeping it."""

from optimization.advice import steps
from optimization.models import Advice, Grade, Status, Verdict
from optimization.numerics.replacement import LEAST_WORTHWHILE_SAVING

UNPLANNED = Verdict.GAINS_LITTLE, Verdict.DOES_NOT_PAY
# A programme that the depot has taken up is not to be changed for less.
WORTH_A_REVIEW = 0.02


def _gain(advice: Advice) -> float | None:
    """A step claims no saving, so it is judged by what the model expects of it."""
    return advice.expected_gain if advice.step else advice.saving_share


def is_near_best(advice: Advice) -> bool:
    """Whether today's interval costs hardly more than the best one."""
    gain = _gain(advice)
    close = gain is not None and gain < worthwhile(advice)
    alone = advice.verdict != Verdict.GROUPED and not advice.breaks_limit
    return bool(alone and advice.interval and advice.current_interval and close)


def is_unsettled(advice: Advice) -> bool:
    """The model would drop or lengthen today's interval, but is itself in doubt."""
    held = advice.verdict == Verdict.CANNOT_TELL and steps.is_in_doubt(advice)
    return held or (
        advice.verdict in UNPLANNED and advice.drops_interval and advice.saving_share is None
    )


def is_contradicted(advice: Advice) -> bool:
    """No plan pays only because the log and the maker's figures are so far apart."""
    return advice.verdict in UNPLANNED and advice.analysis.is_cautioned("contradicted")


def calls_for_change(advice: Advice) -> bool:
    if advice.analysis.basis.get("all_retired"):
        return False
    regroups = advice.verdict == Verdict.GROUPED and not advice.adopted
    if advice.status == Status.OK and (advice.breaks_limit or regroups):
        return True
    if steps.has_untyped_plan(advice) and advice.interval:  # there is no programme to keep
        return True
    return (_gain(advice) or 0) >= worthwhile(advice)


def keeps_practice(advice: Advice) -> bool:
    """Whether the part has a plan already, and the advice is to leave it as it is."""
    has_plan = advice.adopted or advice.current_interval
    return bool(has_plan) and is_settled(advice)


def is_settled(advice: Advice) -> bool:
    """Whether the log shows that today's practice may be left as it is.

    Advice that calls for no change need not show that. Often the log cannot tell yet.
    """
    if advice.status != Status.OK or calls_for_change(advice):
        return False
    if advice.verdict == Verdict.CANNOT_TELL or is_unsettled(advice) or is_contradicted(advice):
        return False
    if advice.drops_interval and advice.saving_share is None:
        return False
    if advice.verdict == Verdict.NO_WEAR and not advice.analysis.details.get("never_wears"):
        return advice.grade == Grade.STRONG
    return True


def calls_for_step(advice: Advice) -> bool:
    """Whether the advice is to try an interval past the ages that the log has seen."""
    return advice.step and calls_for_change(advice)


def worthwhile(advice: Advice) -> float:
    return WORTH_A_REVIEW if advice.adopted else LEAST_WORTHWHILE_SAVING


def is_followed(advice: Advice) -> bool:
    """The adopted programme is as good as the advice."""
    return advice.adopted and advice.saving_share is not None and not calls_for_change(advice)
