from django.urls import path

from planning.forecasting import backtest_pages, pages

urlpatterns = [
    path("forecast/", pages.fleet, name="forecast"),
    path("forecast/stock/", pages.stock, name="stock"),
    path("forecast/<int:pk>/", pages.one_type, name="type-forecast"),
    path("forecast/<int:pk>/<int:component_id>/", pages.one_type, name="component-forecast"),
    path("backtests/", backtest_pages.backtests, name="backtests"),
    path("backtests/new/", backtest_pages.new, name="new-backtest"),
    path("backtests/<int:pk>/", backtest_pages.one, name="backtest"),
    path("backtests/<int:pk>/failures/", backtest_pages.failures, name="backtest-failures"),
    path("backtests/<int:pk>/delete/", backtest_pages.delete, name="delete-backtest"),
]
