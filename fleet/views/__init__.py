"""Pages for logging and listing events, and for keeping the fleet's records."""
