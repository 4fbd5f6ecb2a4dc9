from optimization.models.advice import (
    STATUS_OF,
    Advice,
    CostSource,
    Grade,
    PastResult,
    Status,
    Verdict,
    all_advice,
)
from optimization.models.programme import Exclusion, Programme
from optimization.models.scenario import Scenario

__all__ = [
    "STATUS_OF",
    "Advice",
    "CostSource",
    "Exclusion",
    "Grade",
    "PastResult",
    "Programme",
    "Scenario",
    "Status",
    "Verdict",
    "all_advice",
]
