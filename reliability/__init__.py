"""How things fail: lives, fits and availability."""

import resurs.compat  # noqa: F401  (keeps earlier releases' import paths working)
