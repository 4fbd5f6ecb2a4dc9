"""Step 1: from a text file or a workbook to rows of cells."""
