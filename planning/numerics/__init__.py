"""Scheduling and forecasting mathematics that needs no Django. docs/python.md is its guide."""

from typing import TYPE_CHECKING

from reliability.numerics._exports import export_lazily

__all__ = ["Car", "Case", "Shop", "Work", "cover", "shift_cost", "solve"]

if TYPE_CHECKING:
    from planning.numerics.forecasting.ranges import cover
    from planning.numerics.scheduler.problem import Car, Case, Shop, Work
    from planning.numerics.scheduler.solver import solve
    from planning.numerics.scheduler.timing_costs import shift_cost
else:
    __getattr__, __dir__ = export_lazily(__name__)
