from typing import ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    """Each role can do all that the ones before it can."""

    VIEWER = "viewer", _("Viewer: reads everything")
    OPERATOR = "operator", _("Operator: also logs and corrects events")
    PLANNER = "planner", _("Planner: also keeps vehicles, components, costs and codes")
    ADMIN = "admin", _("Administrator: also manages accounts")


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        # Phones capitalise the first letter typed.
        return self.get(username__iexact=username)


class User(AbstractBaseUser):
    username = models.CharField(
        _("user name"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()]
    )
    role = models.CharField(_("role"), max_length=10, choices=Role, default=Role.VIEWER)
    is_active = models.BooleanField(_("can log in"), default=True)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "username"

    class Meta:
        ordering = ["username"]
        verbose_name = _("account")

    def clean(self) -> None:
        super().clean()
        others = User.objects.exclude(pk=self.pk)
        if others.filter(username__iexact=self.username).exists():
            raise ValidationError({"username": _("An account with this name exists.")})
        admins = User.objects.filter(role=Role.ADMIN, is_active=True)
        if not (self.is_admin and self.is_active) and list(admins) == [self]:
            raise ValidationError(_("The last administrator must stay an active administrator."))

    def has_role(self, role: str) -> bool:
        return Role.values.index(self.role) >= Role.values.index(role)

    @property
    def is_operator(self) -> bool:
        return self.has_role(Role.OPERATOR)

    @property
    def is_planner(self) -> bool:
        return self.has_role(Role.PLANNER)

    @property
    def is_admin(self) -> bool:
        return self.has_role(Role.ADMIN)


class ApiToken(models.Model):
    """Only the token's digest is kept, so a copy of the database opens nothing."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    digest = models.CharField(max_length=64, unique=True)
    hint = models.CharField(max_length=4)  # its last characters, for telling tokens apart
    label = models.CharField(_("what it is for"), max_length=100, blank=True)
    read_only = models.BooleanField(_("may only read and use the calculators"), default=False)
    created_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return f"…{self.hint}"

    @property
    def has_expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()

    @property
    def terms(self) -> str:
        scope = _("read-only") if self.read_only else _("reads and writes")
        if not self.expires_at:
            return str(_("%s, never expires") % scope)
        text = (
            _("%(scope)s, expired %(day)s") if self.has_expired else _("%(scope)s, until %(day)s")
        )
        return str(text % {"scope": scope, "day": self.expires_at.date()})
