from django.urls import path

from planning.forecasting.views import backtests, forecasts

urlpatterns = [
    path("forecast/", forecasts.fleet_forecast, name="forecast"),
    path("forecast/stock/", forecasts.stock_list, name="stock"),
    path("forecast/<int:pk>/", forecasts.type_forecast, name="type-forecast"),
    path(
        "forecast/<int:pk>/<int:component_id>/", forecasts.type_forecast, name="component-forecast"
    ),
    path("backtests/", backtests.backtest_list, name="backtests"),
    path("backtests/new/", backtests.add_backtest, name="new-backtest"),
    path("backtests/<int:pk>/", backtests.backtest_detail, name="backtest"),
    path("backtests/<int:pk>/failures/", backtests.backtest_failures, name="backtest-failures"),
    path("backtests/<int:pk>/delete/", backtests.delete_backtest, name="delete-backtest"),
]
