"""Import in the browser."""
