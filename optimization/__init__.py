"""Advice on when to replace parts: intervals, strategies and what-if studies."""

import resurs.compat  # noqa: F401  (keeps earlier releases' import paths working)
