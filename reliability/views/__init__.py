"""Pages of lives, fit checks, indicators, availability and the review of events."""
