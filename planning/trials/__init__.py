"""Trials of a longer interval on some of the vehicles."""
