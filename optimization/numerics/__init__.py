"""Maintenance mathematics that needs no Django. docs/python.md is its guide."""

from typing import TYPE_CHECKING

from reliability.numerics._exports import export_lazily

__all__ = [
    "CostHistory",
    "Cycles",
    "Inspection",
    "Part",
    "Replacement",
    "Vehicle",
    "Withdrawal",
    "age_cost",
    "best_age",
    "best_overhaul",
    "cheapest",
    "compare_policies",
    "economic_life",
    "fewest_for",
    "next_spare",
    "running_costs",
]

if TYPE_CHECKING:
    from optimization.numerics.cost_curves import CostHistory, running_costs
    from optimization.numerics.cycle import Cycles
    from optimization.numerics.decisions import Replacement
    from optimization.numerics.inspection import Inspection
    from optimization.numerics.overhaul import best_overhaul
    from optimization.numerics.parts import Part, Withdrawal
    from optimization.numerics.replacement import age_cost, best_age, compare_policies
    from optimization.numerics.reserve import fewest_for, next_spare
    from optimization.numerics.retirement import economic_life
    from optimization.numerics.strategies import Vehicle, cheapest
else:
    __getattr__, __dir__ = export_lazily(__name__)
