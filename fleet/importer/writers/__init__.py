"""Step 5: write the rows, or undo an import."""
