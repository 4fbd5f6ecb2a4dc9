from django.urls import path

from reliability.pages import (
    assumptions,
    availability,
    checks,
    coding,
    indicators,
    lives,
    review,
)

urlpatterns = [
    path("components/<int:pk>/lives/", lives.lives, name="lives"),
    path("components/<int:pk>/settings/", assumptions.assumptions, name="assumptions"),
    path("availability/", availability.all_types, name="availability"),
    path("availability/<int:pk>/", availability.one_type, name="type-availability"),
    path("indicators/", indicators.indicators, name="indicators"),
    path("components/<int:pk>/fit/", checks.fit_checks, name="fit-checks"),
    path("review/", review.review, name="review"),
    path("review/code/", coding.apply, name="code-events"),
    path("review/code/undo/", coding.undo, name="undo-coding"),
]
