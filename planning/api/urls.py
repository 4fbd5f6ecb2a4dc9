from django.urls import include, path
from rest_framework.routers import SimpleRouter

from planning.api import due, orders, programme, schedule
from planning.reporting.api import MonthlyReportView, Targets
from planning.trials.api import Trials

router = SimpleRouter()
for prefix, viewset in {
    "due": due.DueList,
    "programme": programme.Programme,
    "decisions": programme.Decisions,
    "targets": Targets,
    "trials": Trials,
    "work-orders": orders.WorkOrders,
}.items():
    router.register(prefix, viewset, basename=f"api-{prefix}")

urlpatterns = [
    *router.urls,
    path("monthly-report/", MonthlyReportView.as_view()),
    path("schedule/", schedule.ScheduleView.as_view()),
    path("depots/<int:pk>/capacity/", schedule.DepotCapacity.as_view()),
    path("", include("planning.forecasting.api.urls")),
]
