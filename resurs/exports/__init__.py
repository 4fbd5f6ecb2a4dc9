"""Tables and results as CSV and xlsx files."""
