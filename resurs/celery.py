"""The Celery application: `celery -A resurs worker` and `celery -A resurs beat`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "resurs.settings")
# Django's checks load every page and Plotly, which a worker has no use for. CI runs them.
os.environ.setdefault("CELERY_SKIP_CHECKS", "true")
# Celery lets these outrank our settings. Left in a shell by another project, they would send our
# messages to its broker, and have our workers take its own.
for name in ("BROKER_URL", "BROKER_READ_URL", "BROKER_WRITE_URL", "RESULT_BACKEND", "LOADER"):
    os.environ.pop(f"CELERY_{name}", None)

app = Celery("resurs")
app.config_from_object("django.conf:settings", namespace="CELERY")
