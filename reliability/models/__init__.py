"""The results, which the worker rewrites from the log, and `Assumptions`, which people enter."""

from reliability.models.analysis import FEWEST_FAILURES, Analysis
from reliability.models.assumptions import Assumptions
from reliability.models.availability import Availability
from reliability.models.finding import Finding
from reliability.models.packed import PackedLog
from reliability.models.suggestions import BulkCoding, Learning, Suggestion, Target, Term

__all__ = [
    "FEWEST_FAILURES",
    "Analysis",
    "Assumptions",
    "Availability",
    "BulkCoding",
    "Finding",
    "Learning",
    "PackedLog",
    "Suggestion",
    "Target",
    "Term",
]
