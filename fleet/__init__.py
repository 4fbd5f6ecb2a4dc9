"""What happened: vehicles, components, codes, events, costs and import."""

import resurs.compat  # noqa: F401  (keeps earlier releases' import paths working)
