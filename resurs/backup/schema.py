"""Which tables a backup holds. They are taken from the migrations, so any release's will do."""

from collections.abc import Iterable

from django.conf import settings
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model

Migration = tuple[str, str]  # its app and its name


def is_kept(label: str) -> bool:
    """Whether a backup holds this app or this model."""
    return not {label, label.partition(".")[0]} & set(settings.RESURS_NOT_BACKED_UP)


def unknown(loader: MigrationLoader, migrations: Iterable[Migration]) -> list[Migration]:
    """Return the migrations that only a newer release has."""
    return [each for each in migrations if is_kept(each[0]) and each not in loader.graph.nodes]


def models_after(loader: MigrationLoader, migrations: Iterable[Migration]) -> list[type[Model]]:
    """The models that have tables, as these migrations leave them."""
    known = [each for each in migrations if each in loader.graph.nodes]
    if not known:
        return []
    models = loader.graph.make_state(known, real_apps=loader.unmigrated_apps).apps
    return sorted(
        (
            model
            for model in models.get_models(include_auto_created=True)
            if model._meta.managed and not model._meta.proxy
        ),
        key=lambda model: model._meta.label,
    )


def kept_after(loader: MigrationLoader, migrations: Iterable[Migration]) -> dict[str, type[Model]]:
    labelled = {model._meta.label: model for model in models_after(loader, migrations)}
    return {label: model for label, model in labelled.items() if is_kept(label)}
