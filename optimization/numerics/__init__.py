"""Maintenance mathematics on NumPy and SciPy alone, usable from a notebook."""
