"""Find the time that a syncing system can give as its next `modified_since`, and miss nothing.

A record is dated when it is written, but seen only when its transaction commits. So the moment
must not lie after the start of any transaction that is still open.
"""

from datetime import datetime, timedelta

from django.db import connection, transaction
from django.utils import timezone

CLOCKS_AGREE_WITHIN = timedelta(seconds=5)  # of the database, the web processes and the workers

OLDEST_OPEN = """
    SELECT least(statement_timestamp(), min(xact_start)) FROM pg_stat_activity
    WHERE datname = current_database() AND backend_type = 'client backend'
"""


def sync_point() -> datetime:
    if connection.vendor == "sqlite":
        with transaction.atomic():  # it takes the only write lock, so no other is open
            return timezone.now()
    with connection.cursor() as cursor:
        cursor.execute(OLDEST_OPEN)
        oldest: datetime = cursor.fetchone()[0]
    return oldest - CLOCKS_AGREE_WITHIN
