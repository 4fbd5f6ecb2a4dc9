"""Functions that save the fleet's records and mark their results as out of date."""
