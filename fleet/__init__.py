"""The fleet's records: vehicles, components, codes and events, and their import from files."""

import resurs.compat  # noqa: F401  (keeps earlier releases' import paths working)
