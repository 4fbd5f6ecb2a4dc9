"""The demo: a simulated transport company whose parts have known lifetimes."""
