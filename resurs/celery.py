"""The Celery application: `celery -A resurs worker` and `celery -A resurs beat`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "resurs.settings")
# Django's checks load every page and Plotly, which a worker has no use for. CI runs them.
os.environ.setdefault("CELERY_SKIP_CHECKS", "true")

app = Celery("resurs")
app.config_from_object("django.conf:settings", namespace="CELERY")
