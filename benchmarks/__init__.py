"""Measurements of speed and accuracy. `benchmarks/run` runs them all."""
