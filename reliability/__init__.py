"""Analysis of how parts and vehicles fail: lives, fitted models, indicators and availability."""

import resurs.compat  # noqa: F401  (keeps earlier releases' import paths working)
