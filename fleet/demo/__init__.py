"""A simulated operator, whose true lifetimes are known."""
