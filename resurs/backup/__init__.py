"""Backups that restore into either database, in this release or any later one."""
