"""The forecast's simulation."""
