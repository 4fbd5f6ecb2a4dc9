"""The database engine of the embedded mode."""
