"""Functions that manage accounts, tokens and lock-outs."""
