from django.urls import include, path

from planning.reporting import views as reports
from planning.scheduling import views as schedule
from planning.trials import views as trials
from planning.views import decisions, due, orders, programme

urlpatterns = [
    path("programme/", programme.programme, name="programme"),
    path("programme/<int:pk>/edit/", programme.edit_task, name="edit-task"),
    path("vehicle-types/<int:pk>/adopt/", programme.adopt, name="adopt"),
    path("decisions/", decisions.decision_list, name="decisions"),
    path("decisions/<int:pk>/", decisions.decision_detail, name="decision"),
    path("trials/", trials.trial_list, name="trials"),
    path("trials/<int:pk>/", trials.trial_detail, name="trial"),
    path("trials/<int:pk>/end/", trials.end_trial, name="end-trial"),
    path("programme/<int:pk>/trial/", trials.start_trial, name="start-trial"),
    path("due/", due.due_list, name="due"),
    path("account/calendars/", due.calendar_list, name="calendars"),
    path("account/calendars/<int:pk>/revoke/", due.revoke_calendar, name="revoke-calendar"),
    path("calendar/<slug:secret>.ics", due.calendar_feed, name="calendar"),
    path("work-orders/", orders.order_list, name="work-orders"),
    path("work-orders/new/", orders.open_for_due, name="new-work-order"),
    path("work-orders/new/<int:pk>/", orders.open_for_failure, name="failure-work-order"),
    path("work-orders/<int:pk>/", orders.order_detail, name="work-order"),
    path("work-orders/<int:pk>/edit/", orders.edit_order, name="edit-work-order"),
    path("work-orders/<int:pk>/complete/", orders.complete_order, name="complete-work-order"),
    path("work-orders/<int:pk>/cancel/", orders.cancel_order, name="cancel-work-order"),
    path("schedule/", schedule.schedule_detail, name="schedule"),
    path("schedule/solve/", schedule.solve_schedule, name="solve-schedule"),
    path("schedule/pin/", schedule.pin_visits, name="pin-visits"),
    path("schedule/depots/<int:pk>/edit/", schedule.edit_workshop, name="edit-workshop"),
    path("report/", reports.report_page, name="monthly-report"),
    path("report/targets/", reports.edit_targets, name="targets"),
    path("", include("planning.forecasting.urls")),
]
