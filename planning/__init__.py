"""Planning of the work: programmes, the due list, work orders, the schedule and the forecast."""

import resurs.compat  # noqa: F401  (keeps earlier releases' import paths working)
