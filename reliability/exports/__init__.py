"""The tables that each page of results offers as a file."""
