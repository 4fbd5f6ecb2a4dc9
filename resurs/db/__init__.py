"""Bulk writes and case folding, alike on SQLite and PostgreSQL."""
