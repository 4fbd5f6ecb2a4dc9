"""The forecast of failures, parts, labour and cost, and its backtest."""
