"""Step 3: from the rows under a header to values by column."""
