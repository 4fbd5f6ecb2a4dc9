"""NumPy and SciPy only, so that these work from a notebook."""
