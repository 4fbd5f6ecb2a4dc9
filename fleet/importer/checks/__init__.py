"""Step 4: check the rows against the records and events that are stored."""
