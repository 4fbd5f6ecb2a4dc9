"""Functions that save the history of the advice."""
