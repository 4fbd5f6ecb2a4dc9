"""Functions that read lives, downtime and doubtful events from the log, and change nothing."""
