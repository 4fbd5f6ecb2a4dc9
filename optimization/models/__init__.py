from optimization.models.advice import (
    STATUS_OF,
    Advice,
    CostSource,
    Grade,
    PastResult,
    Status,
    Verdict,
    all_advice,
    all_retired,
)
from optimization.models.ranking import Exclusion, StrategyRanking
from optimization.models.retirement import Retirement
from optimization.models.scenario import Scenario

__all__ = [
    "STATUS_OF",
    "Advice",
    "CostSource",
    "Exclusion",
    "Grade",
    "PastResult",
    "Retirement",
    "Scenario",
    "Status",
    "StrategyRanking",
    "Verdict",
    "all_advice",
    "all_retired",
]
