"""Forms for analysis settings, lifetime distributions, pasted lives and coding events."""
