"""Settings for both modes. docs/operating.md lists the environment variables."""

import os
from importlib import resources
from pathlib import Path

import django_stubs_ext

from resurs import environment

django_stubs_ext.monkeypatch()  # lets annotations subscript Django's generic classes

PACKAGE_DIR = Path(__file__).resolve().parent
IN_CHECKOUT = not (PACKAGE_DIR / "templates").is_dir()
ASSETS_DIR = PACKAGE_DIR.parent if IN_CHECKOUT else PACKAGE_DIR

# --- The installation

DEMO = environment.flag("RESURS_DEMO")
_default_dir = PACKAGE_DIR.parent / "data" if IN_CHECKOUT else Path.home() / ".resurs"
DATA_DIR = Path(os.environ.get("RESURS_DATA_DIR") or _default_dir).expanduser().resolve()
if DEMO:  # simulated records never share a database or a queue with real ones
    DATA_DIR = environment.private_folder(DATA_DIR) / "demo"
    DATABASE_URL = REDIS_URL = ""
else:
    DATABASE_URL = environment.url("DATABASE_URL", "postgres", "postgresql")
    REDIS_URL = environment.redis_url("REDIS_URL")

DATABASES = {"default": environment.database(DATABASE_URL, DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# --- Security

DEBUG = False
SECRET_KEY = os.environ.get("SECRET_KEY") or environment.stored_secret(DATA_DIR)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *environment.words("RESURS_HOSTS")]
if environment.flag("RESURS_HTTPS"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
    SECURE_HSTS_SECONDS = 180 * 24 * 3600
RESURS_PROXIES = environment.whole("RESURS_PROXIES", 0)  # each appends to X-Forwarded-For
# HSTS for subdomains, and preloading, bind a company's whole domain. That is not ours to decide.
SILENCED_SYSTEM_CHECKS = ["security.W005", "security.W021"]
# Browsers share cookies between ports, so the demo would otherwise log people out.
SESSION_COOKIE_NAME = "resurs_demo_session" if DEMO else "resurs_session"

AUTH_USER_MODEL = "resurs.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "overview"
AXES_FAILURE_LIMIT = 10
AXES_COOLOFF_TIME = 0.25  # hours
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]  # a depot shares one address
AXES_USERNAME_CALLABLE = "resurs.services.lockout.account_name"
AXES_CLIENT_IP_CALLABLE = "resurs.services.lockout.client_address"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"

# --- The application

INSTALLED_APPS = [
    "resurs",
    "fleet",
    "reliability",
    "optimization",
    "planning",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "bootstrap",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
    "simple_history",
]
RESURS_APPS = ["fleet", "reliability", "optimization", "planning"]  # each has `urls`, `api.urls`
RESURS_JOBS = {
    "analysis": "planning.jobs.analyse_type",
    "import": "fleet.importer.services.run_import_job",
    "schedule": "planning.scheduling.jobs.run_schedule_job",
    "forecast": "planning.forecasting.jobs.run_forecast_job",
    "backtest": "planning.forecasting.jobs.run_backtest_job",
    "suggestions": "reliability.suggestions.jobs.run_suggestion_job",
}
RESURS_TEMPLATE_HOOKS = {  # the templates that later apps add where a page has {% hook NAME %}
    "overview": ["planning/hooks/overview.html"],
    "advice": ["planning/hooks/advice.html"],
    "strategy": ["planning/hooks/strategy.html"],
    "vehicle": ["reliability/hooks/vehicle.html"],
    "description": ["reliability/suggestions/entry.html"],
    "event": ["planning/hooks/event.html"],
}
RESURS_JOB_SUBJECTS = {  # the model whose id a job holds, to name it in logs and on the status page
    "analysis": "fleet.VehicleType",
    "import": "fleet.Import",
    "schedule": "planning.Schedule",
    "forecast": "planning.Forecast",
    "backtest": "planning.Backtest",
    "suggestions": "reliability.Learning",
}
# Apps and models that a backup leaves out: Django's bookkeeping, log-ins, signs of life, and what
# only makes pages faster or is learnt again when it is wanted.
RESURS_NOT_BACKED_UP = [
    *("auth", "contenttypes", "sessions", "axes"),
    *("resurs.Worker", "fleet.LogMark", "reliability.PackedLog"),
    *("reliability.Learning", "reliability.Suggestion", "reliability.Term"),
]
RESURS_BUILT_IN = ["fleet.EventCode"]  # filled by migrations, so an empty installation has some

MIDDLEWARE = [
    "resurs.logs.log_refusals",
    "django.middleware.security.SecurityMiddleware",
    "resurs.middleware.content_security_policy",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "resurs.middleware.refuse_null_characters",
    "resurs.chunked_requests.gather_chunked_body",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "resurs.middleware.LoginRequired",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000  # a what-if page has some 15 for each of up to 200 components
RESURS_MOST_UPLOAD_BYTES = 501 * 2**20  # the largest import, and the form around it
ROOT_URLCONF = "resurs.urls"
WSGI_APPLICATION = "resurs.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "resurs.context_processors.installation",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "resurs.templatetags.resurs",
            ],
        },
    }
]
FORM_RENDERER = "resurs.forms.rendering.Renderer"
MESSAGE_TAGS = {40: "danger"}  # Bootstrap's name for an error

STATIC_URL = "/static/"
STATICFILES_DIRS: list[Path | tuple[str, str]] = [
    ("plotly", str(resources.files("plotly") / "package_data")),
    *([ASSETS_DIR / "static"] if IN_CHECKOUT else []),
]
WHITENOISE_USE_FINDERS = True  # serve assets from their packages, with no collecting step

LANGUAGE_CODE = "en"
TIME_ZONE = "UTC"
USE_TZ = True

# --- REST

RESURS_RATES = {  # requests in a minute, by one account
    "api": environment.whole("RESURS_API_RATE", 12_000),
    "calculators": environment.whole("RESURS_CALCULATOR_RATE", 3_000),
}
CACHES: dict[str, dict[str, object]] = {
    "default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}
}
if REDIS_URL:
    CACHES["shared"] = {
        "BACKEND": "django.core.cache.backends.redis.RedisCache",
        "LOCATION": REDIS_URL,
        "KEY_PREFIX": "resurs",
        "OPTIONS": {"socket_timeout": 0.25, "socket_connect_timeout": 0.25},
    }

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "resurs.api.authentication.BearerAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["resurs.api.authentication.HasRole"],
    "DEFAULT_THROTTLE_CLASSES": ["resurs.api.throttling.AccountThrottle"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["resurs.api.parsers.Parser"],
    "DEFAULT_PAGINATION_CLASS": "resurs.api.pagination.Pagination",
    "DEFAULT_FILTER_BACKENDS": ["resurs.api.pagination.StrictFilters"],
    "DEFAULT_SCHEMA_CLASS": "resurs.api.schema.Schema",
    "EXCEPTION_HANDLER": "resurs.api.exceptions.handle_exception",
    "UNICODE_JSON": False,  # a refusal may quote half a character, which UTF-8 cannot hold
    "COERCE_DECIMAL_TO_STRING": False,
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Resurs",
    "DESCRIPTION": "Push a fleet's records and events, and pull maintenance intervals.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_PERMISSIONS": ["resurs.api.authentication.HasRole"],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
    "ENUM_NAME_OVERRIDES": {
        "Family": "fleet.models.components.Family",
        "CostSource": "optimization.models.CostSource",
        "Grade": "optimization.models.Grade",
        "DueState": "planning.models.due.DueItem.State",
        "OrderState": "planning.models.orders.WorkOrder.State",
        "ImportState": "fleet.models.imports.Import.State",
        "TaskStrategy": "planning.models.programme.strategy_choices",
        "Unit": "fleet.models.vehicles.Unit",
        "Reserve": "fleet.models.vehicles.Reserve",
    },
}

# --- Jobs

RESURS_ABANDON_AFTER = environment.seconds("RESURS_ABANDON_SECONDS", 30)
RESURS_JOB_TIME_LIMIT = environment.seconds("RESURS_JOB_SECONDS", 7200)
RESURS_SWEEP_SECONDS = RESURS_ABANDON_AFTER.total_seconds() / 2
RESURS_QUICK_QUEUE, RESURS_SLOW_QUEUE = "analysis", "general"
CELERY_TASK_QUEUES = {
    name: {"exchange": name, "routing_key": name}
    for name in (RESURS_QUICK_QUEUE, RESURS_SLOW_QUEUE)
}
CELERY_TASK_DEFAULT_QUEUE = RESURS_QUICK_QUEUE  # for sweeps, which must not wait either
CELERY_BROKER_URL = REDIS_URL or "memory://localhost/"
# A message only wakes a worker, so a request must never wait long on a broker that is stuck.
CELERY_TASK_PUBLISH_RETRY = False
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"socket_timeout": 2, "socket_connect_timeout": 2, "max_retries": 0}
    if REDIS_URL
    else {"polling_interval": 0.1}
)
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = bool(REDIS_URL)
CELERY_IMPORTS = ["resurs.tasks"]
CELERY_BEAT_SCHEDULE = {
    "sweep": {
        "task": "resurs.sweep",
        "schedule": RESURS_SWEEP_SECONDS,
        "options": {"expires": RESURS_SWEEP_SECONDS},
    },
}
CELERY_BEAT_SYNC_EVERY = 1  # the age of its file then tells whether it lives
CELERY_WORKER_HIJACK_ROOT_LOGGER = CELERY_WORKER_REDIRECT_STDOUTS = False

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "class": "resurs.logs.Formatter",
            "format": "%(asctime)s %(levelname)s %(name)s: %(message)s",
        }
    },
    "filters": {"hosts": {"()": "resurs.logs.HostRefusals"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "resurs": {"level": environment.log_level("RESURS_LOG_LEVEL")},
        "django": {"level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "django.security.DisallowedHost": {"filters": ["hosts"]},
        "waitress.queue": {"level": "ERROR"},
    },
}
