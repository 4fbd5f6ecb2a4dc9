"""Check the log for stray dates, doubtful vehicle numbers, empty months and near-twin names."""
