"""Pages of the forecast, the stock of parts and the backtests."""
