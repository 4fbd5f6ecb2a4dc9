from typing import Any, ClassVar

from axes.utils import reset
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from resurs.db.casefold import fold


class Role(models.TextChoices):
    """Each role can do all that the ones before it can."""

    VIEWER = "viewer", _("Viewer: reads everything")
    OPERATOR = "operator", _("Operator: also logs and corrects events")
    PLANNER = "planner", _("Planner: also keeps vehicles, components, costs and codes")
    ADMIN = "admin", _("Administrator: also manages accounts")


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        """Ignores case, since phones capitalise the first letter typed.

        An older database may hold names that differ only in case. Each then needs its own spelling.
        """
        alike = self.named_like(username or "")
        return self.get(username=alike[0] if len(alike) == 1 else username)

    def named_like(self, username: str) -> list[str]:
        """The names in use that differ from this one in case at most."""
        wanted = fold(username)
        return [name for name in self.values_list("username", flat=True) if fold(name) == wanted]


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

    def save(self, *args: Any, **kwargs: Any) -> None:
        has_new_password = getattr(self, "_password", None) is not None  # by `set_password`
        super().save(*args, **kwargs)
        if has_new_password:  # the wrong guesses were at the old one
            self.lift_lockout()

    def lift_lockout(self) -> None:
        if self.username:  # with no name, it would lift everyone's
            reset(username=self.username)

    def clean(self) -> None:
        super().clean()
        stored = User.objects.filter(pk=self.pk).values_list("username", flat=True).first()
        if self.username != stored and set(User.objects.named_like(self.username)) - {stored}:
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
