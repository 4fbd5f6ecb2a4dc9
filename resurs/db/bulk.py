"""Insert and update rows in plain SQL, since the ORM would take some ten times as long."""

from collections.abc import Sequence
from typing import Any

from django.apps import apps
from django.db import connection
from django.db.models import Model


def insert_rows(model: type[Model], columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    quoted = connection.ops.quote_name
    target = f"{quoted(model._meta.db_table)} ({', '.join(map(quoted, columns))})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            marks = ", ".join(["%s"] * len(columns))
            cursor.executemany(f"INSERT INTO {target} VALUES ({marks})", rows)


def insert_copies(pattern: Model, ids: Sequence[int]) -> None:
    """One row like the unsaved `pattern` under each id."""
    meta = pattern._meta
    fields: list[Any] = [field for field in meta.concrete_fields if not field.primary_key]
    cells = [e.get_db_prep_save(e.pre_save(pattern, True), connection) for e in fields]
    columns = [str(meta.pk.column), *(field.column for field in fields)]
    insert_rows(type(pattern), columns, [(pk, *cells) for pk in ids])


def update_rows(model: type[Model], columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Update many rows. Each row has a value for each column, and then its id."""
    quoted = connection.ops.quote_name
    table, key = quoted(model._meta.db_table), quoted(str(model._meta.pk.column))
    values = ", ".join(f"{quoted(column)} = %s" for column in columns)
    with connection.cursor() as cursor:
        cursor.executemany(f"UPDATE {table} SET {values} WHERE {key} = %s", rows)


def update_statistics(app: str) -> None:
    """After writing many rows. PostgreSQL would plan its queries by the old ones for a while."""
    if connection.vendor == "postgresql":
        tables = (model._meta.db_table for model in apps.get_app_config(app).get_models())
        with connection.cursor() as cursor:
            cursor.execute(
                f"ANALYZE (SKIP_LOCKED) {', '.join(map(connection.ops.quote_name, tables))}"
            )
