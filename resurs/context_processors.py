from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from resurs.models import Company


def installation(request: HttpRequest) -> dict[str, Any]:
    return {"company": SimpleLazyObject(Company.current), "demo": settings.DEMO}
