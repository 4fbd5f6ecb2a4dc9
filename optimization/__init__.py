"""What to do about it: policies and advice."""

import resurs.compat  # noqa: F401  (keeps earlier releases' import paths working)
