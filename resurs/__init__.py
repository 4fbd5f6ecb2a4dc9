"""The foundation: settings, URLs, accounts, jobs and the `resurs` command."""

import resurs.compat  # noqa: F401  (keeps earlier releases' import paths working)
