"""The monthly report for a director: its figures, their targets, and its page, file and route."""
