from planning.models.due import DueItem, Feed
from planning.models.forecast import Backtest, Forecast
from planning.models.orders import WorkLine, WorkOrder
from planning.models.programme import Decision, Task
from planning.models.schedule import Schedule, Workshop

__all__ = [
    "Backtest",
    "Decision",
    "DueItem",
    "Feed",
    "Forecast",
    "Schedule",
    "Task",
    "WorkLine",
    "WorkOrder",
    "Workshop",
]
