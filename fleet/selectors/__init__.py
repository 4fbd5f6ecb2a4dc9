"""Functions that read the fleet's records and its log, and change nothing."""
