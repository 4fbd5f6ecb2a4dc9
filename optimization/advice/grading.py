"""Grade how strong the evidence for a piece of advice is. docs/methods.md states the rule."""

from optimization.models import Advice, Grade, Status, Verdict
from reliability.text.cautions import DISCREDITING

# By what following the advice could cost over the truly best policy, 19 times in 20.
STRONG_REGRET, FAIR_REGRET = 0.02, 0.10
FEWEST_FOR_STRONG = 10

# The ranges take the model and the log as they are. These cautions doubt one or the other.
CEILINGS = {
    **dict.fromkeys([*DISCREDITING, "beyond_data", "repairs_by_age"], Grade.WEAK),
    **dict.fromkeys(["pinned", "duplicate", "few_costs", "one_failure_cost"], Grade.FAIR),
    **dict.fromkeys(["poor_fit", "rival", "untried", "worsening", "improving"], Grade.FAIR),
    **dict.fromkeys(["no_position", "misplaced", "one_cause", "unread", "late_log"], Grade.FAIR),
    **dict.fromkeys(["changed", "never_wears", "young"], Grade.FAIR),
}
BEST_FIRST = [Grade.STRONG, Grade.FAIR, Grade.WEAK]


def grade(advice: Advice) -> str:
    """Grade the evidence for the advice. The grade is empty where there is no advice."""
    analysis = advice.analysis
    if advice.status != Status.OK:
        return ""
    if analysis.supplied:
        return Grade.WEAK if analysis.is_discredited else Grade.ASSUMED
    grades = [by_sampling(advice), *(CEILINGS[code] for code in limiting(advice))]
    if advice.verdict == Verdict.CANNOT_TELL:
        return Grade.WEAK
    if analysis.failures < FEWEST_FOR_STRONG or advice.step:
        grades.append(Grade.FAIR)
    return max(grades, key=BEST_FIRST.index)


def by_sampling(advice: Advice) -> Grade:
    if not advice.certainty or advice.certainty["regret"] > FAIR_REGRET:
        return Grade.WEAK
    return Grade.FAIR if advice.certainty["regret"] > STRONG_REGRET else Grade.STRONG


def limiting(advice: Advice) -> list[str]:
    codes = (each["code"] for each in [*advice.cautions, *advice.analysis.cautions])
    return [code for code in codes if code in CEILINGS]
