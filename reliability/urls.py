from django.urls import path

from reliability.suggestions import views as suggestions
from reliability.views import (
    availability,
    coding,
    duplicates,
    fit_checks,
    indicators,
    lives,
    ranking,
    review,
    settings,
)

urlpatterns = [
    path("components/<int:pk>/lives/", lives.life_list, name="lives"),
    path("components/<int:pk>/settings/", settings.edit_settings, name="assumptions"),
    path("components/<int:pk>/repaired/", settings.say_if_repaired, name="say-if-repaired"),
    path("availability/", availability.availability_list, name="availability"),
    path("availability/<int:pk>/", availability.availability_detail, name="type-availability"),
    path("indicators/", indicators.indicators, name="indicators"),
    path("vehicle-ranking/", ranking.vehicle_ranking, name="vehicle-ranking"),
    path("repeats/", ranking.repeat_list, name="repeats"),
    path("components/<int:pk>/fit/", fit_checks.fit_checks, name="fit-checks"),
    path("review/", review.review_list, name="review"),
    path("review/code/", coding.apply_coding, name="code-events"),
    path("review/code/undo/", coding.undo_coding_view, name="undo-coding"),
    path("review/distinct/", duplicates.confirm_all_distinct, name="all-distinct"),
    path("review/suggestions/", suggestions.suggestion_list, name="suggestions"),
    path("review/suggestions/events/", suggestions.suggested_events, name="suggested-events"),
    path("review/suggestions/apply/", suggestions.apply_suggestions, name="apply-suggestions"),
    path("events/suggest/", suggestions.suggest_for_form, name="suggest-for-form"),
]
