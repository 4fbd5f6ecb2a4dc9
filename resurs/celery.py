"""The Celery application: `celery -A resurs worker` and `celery -A resurs beat`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "resurs.settings")

app = Celery("resurs")
app.config_from_object("django.conf:settings", namespace="CELERY")
