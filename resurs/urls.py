from django.conf import settings
from django.contrib.auth import views as auth
from django.urls import include, path, re_path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from resurs.api.exceptions import NoSuchRoute
from resurs.views import account, administration, health, system
from resurs.views.permissions import signed_in

handler403 = "resurs.views.errors.permission_denied"
handler500 = "resurs.views.errors.server_error"

api = [
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", signed_in(SpectacularSwaggerSplitView.as_view()), name="api-docs"),
    *(path("", include(f"{app}.api.urls")) for app in settings.RESURS_APPS),
    re_path(r"^(?:.*/)?$", NoSuchRoute.as_view()),
]

urlpatterns = [
    path("healthz", health.healthz, name="healthz"),
    path("login/", account.LogIn.as_view(), name="login"),
    path("logout/", auth.LogoutView.as_view(), name="logout"),
    path("account/", account.account, name="account"),
    path("account/password/", account.change_password, name="password"),
    path("account/tokens/<int:pk>/revoke/", account.revoke_token, name="revoke-token"),
    path("company/", administration.company, name="company"),
    path("users/", administration.users, name="users"),
    path("users/new/", administration.edit_user, name="new-user"),
    path("users/<int:pk>/", administration.edit_user, name="edit-user"),
    path("system/", system.system_status, name="system-status"),
    path("system/jobs/<int:pk>/retry/", system.retry_job, name="retry-job"),
    path("api/v1/", include(api)),
    *(path("", include(f"{app}.urls")) for app in settings.RESURS_APPS),
]
