from typing import Any

from django.utils.translation import gettext_lazy as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import authentication, exceptions, permissions
from rest_framework.request import Request

from resurs.models import ApiToken, Role, User
from resurs.services import accounts


class BearerAuthentication(authentication.TokenAuthentication):
    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        token = accounts.find_token(key)
        if token is None:
            raise exceptions.AuthenticationFailed(_("This token is unknown or revoked."))
        if token.has_expired:
            raise exceptions.AuthenticationFailed(_("This token has expired. Make a new one."))
        return token.user, token


class BearerScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = BearerAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


def is_calculator(view: Any) -> bool:
    """Whether the view takes a POST but stores nothing, so that a viewer may use it."""
    return getattr(view, "write_role", None) == Role.VIEWER


class HasRole(permissions.BasePermission):
    """Any account may read. Writing takes the view's `write_role`, or else an administrator."""

    message = _("Your account's role does not allow this.")

    def has_permission(self, request: Request, view: Any) -> bool:
        reading = request.method in permissions.SAFE_METHODS
        if getattr(request.auth, "read_only", False) and not (reading or is_calculator(view)):
            raise exceptions.PermissionDenied(_("This token is read-only."))
        needed = Role.VIEWER if reading else getattr(view, "write_role", Role.ADMIN)
        return isinstance(request.user, User) and request.user.has_role(needed)
