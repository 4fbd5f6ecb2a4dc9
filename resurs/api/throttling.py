"""How many requests an account may make in a minute.

Redis counts for all web processes. Without it, or while it fails, each process counts alone.
The database does not count, since on SQLite every read would then wait for the write lock.
"""

import logging
import time
from typing import Any

from django.conf import settings
from django.core.cache import BaseCache, caches
from redis import RedisError
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from resurs.api.authentication import is_calculator

logger = logging.getLogger(__name__)

MINUTE = 60
REST_SECONDS = 30  # for a Redis that failed, so that not every request waits for it


class AccountThrottle(BaseThrottle):
    redis_rests_until = 0.0

    def allow_request(self, request: Request, view: Any) -> bool:
        scope = "calculators" if is_calculator(view) else "api"
        limit: int = settings.RESURS_RATES[scope]
        minute, self.second = divmod(time.time(), MINUTE)
        return not limit or self._count(f"rate:{scope}:{request.user.pk}:{minute:.0f}") <= limit

    def wait(self) -> float:
        return MINUTE - self.second

    @classmethod
    def _count(cls, key: str) -> int:
        if "shared" in settings.CACHES and time.monotonic() >= cls.redis_rests_until:
            try:
                return _add_one(caches["shared"], key)
            except RedisError as error:
                cls.redis_rests_until = time.monotonic() + REST_SECONDS
                logger.warning("Redis failed, so this process counts requests alone: %s", error)
        return _add_one(caches["default"], key)


def _add_one(cache: BaseCache, key: str) -> int:
    """Django's own throttles read a list and write it back, and so lose counts in a race."""
    try:
        return 1 if cache.add(key, 1, 2 * MINUTE) else cache.incr(key)
    except ValueError:  # flushed between the two
        return 1
