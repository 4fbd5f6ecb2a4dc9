"""Find the one further fact that stands between a component's log and an interval."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from optimization.models import Advice, Verdict
from reliability.models import FEWEST_FAILURES, Analysis
from reliability.selectors.lives import Omission


class Fact(models.TextChoices):
    ODOMETERS = "odometers", _("Odometer readings")
    POSITIONS = "positions", _("The positions of the failed parts")
    AGES = "ages", _("The ages of the parts when the log began")
    REPAIRS = "repairs", _("Whether failed parts are repaired or replaced")
    COSTS = "costs", _("The costs of a failure and of planned work")
    CODES = "codes", _("The codes and components of the events")
    MAKER = "maker", _("More failures, or the maker's figures")


# The fact that would let a failure be used, by the reason for which it was not.
FACT_FOR: dict[str, Fact] = {
    Omission.NO_ODOMETER: Fact.ODOMETERS,
    Omission.ZERO_LENGTH: Fact.ODOMETERS,
    Omission.BEFORE_LOG: Fact.ODOMETERS,
    Omission.NO_POSITION: Fact.POSITIONS,
    Omission.NO_SUCH_POSITION: Fact.POSITIONS,
    Omission.UNKNOWN_AGE: Fact.AGES,
}


def missing_fact(advice: Advice) -> Fact | None:
    """Return the next fact to ask for. None where there is an answer, or no fact would help.

    It reads no lives and makes no query. `optimization.text.missing` puts the fact into words.
    """
    analysis = advice.analysis
    match advice.verdict:
        case Verdict.UNUSABLE_FAILURES:
            return fact_for_unused(analysis)[0]
        case Verdict.NO_WEAR if fact_for_unused(analysis)[1] > analysis.failures:
            return fact_for_unused(analysis)[0]
        case Verdict.TOO_FEW_FAILURES if _unused_come_first(analysis):
            return fact_for_unused(analysis)[0]
        case Verdict.NO_POSITIONS:
            return Fact.POSITIONS
        case Verdict.MAY_BE_REPAIRS:
            return Fact.REPAIRS
        case Verdict.NO_COSTS:
            return Fact.COSTS
        case Verdict.NO_FAILURES | Verdict.TOO_FEW_FAILURES:
            return Fact.CODES if analysis.is_cautioned("unassigned") else Fact.MAKER
    return None


def _unused_come_first(analysis: Analysis) -> bool:
    """The unused failures would be enough, or else no further failure could be used either."""
    unused = fact_for_unused(analysis)[1]
    return unused > 0 and (analysis.failures + unused >= FEWEST_FAILURES or not analysis.exposure)


def fact_for_unused(analysis: Analysis) -> tuple[Fact, int]:
    """Return the fact that would let most of the unused failures count, and their number."""
    counts = dict.fromkeys(FACT_FOR.values(), 0)
    for reason, count in analysis.unused_failures.items():
        if reason in FACT_FOR:
            counts[FACT_FOR[reason]] += count
    if not analysis.component.type.has_meter:  # two failures on one day, which no reading parts
        del counts[Fact.ODOMETERS]
    return max(counts.items(), key=lambda each: each[1])
