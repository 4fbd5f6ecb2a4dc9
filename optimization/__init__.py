"""What to do about it: policies and advice."""
