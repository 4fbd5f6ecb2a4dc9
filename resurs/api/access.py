from typing import Any

from django.utils.translation import gettext_lazy as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import authentication, exceptions, permissions
from rest_framework.request import Request

from resurs import accounts
from resurs.models import Role, User


class BearerAuthentication(authentication.TokenAuthentication):
    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, None]:
        user = accounts.token_owner(key)
        if user is None:
            raise exceptions.AuthenticationFailed(_("This token is unknown or revoked."))
        return user, None


class BearerScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = BearerAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class HasRole(permissions.BasePermission):
    """Any account may read. Writing takes the view's `write_role`, or else an administrator."""

    message = _("Your account's role does not allow this.")

    def has_permission(self, request: Request, view: Any) -> bool:
        reading = request.method in permissions.SAFE_METHODS
        needed = Role.VIEWER if reading else getattr(view, "write_role", Role.ADMIN)
        return isinstance(request.user, User) and request.user.has_role(needed)
