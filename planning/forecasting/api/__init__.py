"""The REST API of forecasts, stock and backtests."""
