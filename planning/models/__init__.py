from planning.models.due import DueItem, DueMove, Feed
from planning.models.forecast import Backtest, Forecast
from planning.models.orders import WorkLine, WorkOrder
from planning.models.programme import Decision, Task
from planning.models.reports import Punctuality, Target
from planning.models.schedule import Schedule, Workshop
from planning.models.trials import Trial

__all__ = [
    "Backtest",
    "Decision",
    "DueItem",
    "DueMove",
    "Feed",
    "Forecast",
    "Punctuality",
    "Schedule",
    "Target",
    "Task",
    "Trial",
    "WorkLine",
    "WorkOrder",
    "Workshop",
]
