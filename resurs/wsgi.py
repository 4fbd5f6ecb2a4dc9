import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "resurs.settings")
application = get_wsgi_application()

# The views' modules live as long as the process. Left to the collector, they would be searched for
# cycles again and again, each time holding up some request for a quarter of a second.
get_resolver().check()
gc.collect()
gc.freeze()
# Most of a request's objects are freed when it ends. Searched before that, they would count as old,
# and bring on full searches several times as often.
gc.set_threshold(50_000)
