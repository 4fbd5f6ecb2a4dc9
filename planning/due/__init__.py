"""The due list. `dates` computes when each part is due."""
