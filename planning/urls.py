from django.urls import include, path

from planning.pages import decisions, due, orders, programme, schedule, workshops
from planning.trials import views as trials

urlpatterns = [
    path("programme/", programme.programme, name="programme"),
    path("programme/<int:pk>/edit/", programme.edit_task, name="edit-task"),
    path("vehicle-types/<int:pk>/adopt/", programme.adopt, name="adopt"),
    path("decisions/", decisions.listing, name="decisions"),
    path("decisions/<int:pk>/", decisions.detail, name="decision"),
    path("trials/", trials.trial_list, name="trials"),
    path("trials/<int:pk>/", trials.trial_detail, name="trial"),
    path("trials/<int:pk>/end/", trials.end_trial, name="end-trial"),
    path("programme/<int:pk>/trial/", trials.start_trial, name="start-trial"),
    path("due/", due.due_list, name="due"),
    path("account/calendars/", due.calendars, name="calendars"),
    path("account/calendars/<int:pk>/revoke/", due.revoke, name="revoke-calendar"),
    path("calendar/<slug:secret>.ics", due.calendar, name="calendar"),
    path("work-orders/", orders.listing, name="work-orders"),
    path("work-orders/new/", orders.for_due, name="new-work-order"),
    path("work-orders/new/<int:pk>/", orders.for_failure, name="failure-work-order"),
    path("work-orders/<int:pk>/", orders.detail, name="work-order"),
    path("work-orders/<int:pk>/edit/", orders.edit, name="edit-work-order"),
    path("work-orders/<int:pk>/complete/", orders.finish, name="complete-work-order"),
    path("work-orders/<int:pk>/cancel/", orders.cancel, name="cancel-work-order"),
    path("schedule/", schedule.schedule, name="schedule"),
    path("schedule/solve/", schedule.solve, name="solve-schedule"),
    path("schedule/pin/", schedule.pin_visits, name="pin-visits"),
    path("schedule/depots/<int:pk>/edit/", workshops.edit_workshop, name="edit-workshop"),
    path("", include("planning.forecasting.urls")),
]
