"""Step 2: which of our columns each heading means. `definitions` lists our columns."""
