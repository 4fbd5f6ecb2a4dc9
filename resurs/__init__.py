"""The foundation: settings, URLs, accounts, jobs and the `resurs` command."""
