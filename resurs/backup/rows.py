"""Read and write one table's rows, in a form that is the same for SQLite and PostgreSQL.

They go past the ORM, which would be many times slower, and would stamp them with new times.
"""

import base64
from collections.abc import Callable, Iterator
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

from django.db import connection
from django.db.models import Model

from resurs.backup.archive import Rows, Table
from resurs.db.bulk import insert_rows


def _moment(value: datetime) -> str:
    return str(value.astimezone(UTC).replace(tzinfo=None) if value.tzinfo else value)


# By a field's internal type. None where JSON holds the value as it is. JSON itself stays text.
WRITERS: dict[str, Callable[[Any], Any] | None] = {
    **dict.fromkeys(["AutoField", "BigAutoField", "SmallAutoField", "FloatField"]),
    **dict.fromkeys(["IntegerField", "BigIntegerField", "SmallIntegerField"]),
    **dict.fromkeys(["PositiveIntegerField", "PositiveSmallIntegerField"]),
    **dict.fromkeys(["CharField", "SlugField", "TextField", "JSONField"]),
    **dict.fromkeys(["DateField", "TimeField", "GenericIPAddressField"], str),
    "BooleanField": bool,
    "DateTimeField": _moment,
    "UUIDField": lambda value: str(value).replace("-", ""),
    "BinaryField": lambda value: base64.b64encode(value).decode(),
}


def describe(model: type[Model]) -> Table:
    return Table(model._meta.label, [field.column for field in _fields(model)], _last_id(model))


def fits(table: Table, model: type[Model]) -> bool:
    return sorted(table.columns) == sorted(field.column for field in _fields(model))


def read(model: type[Model]) -> Iterator[Rows]:
    fields = _fields(model)
    writers = [(at, writer) for at, field in enumerate(fields) if (writer := writer_for(field))]
    kinds = {field.get_internal_type() for field in fields}
    at_once = 1 if "BinaryField" in kinds else 20 if "JSONField" in kinds else 1000  # for memory
    columns, table = _quoted(*(field.column for field in fields)), _quoted(model._meta.db_table)
    order = _quoted(*(str(field.column) for field in model._meta.pk_fields))
    with connection.chunked_cursor() as cursor:
        cursor.execute(f"SELECT {columns} FROM {table} ORDER BY {order}")
        while rows := [list(row) for row in cursor.fetchmany(at_once)]:
            for at, writer in writers:
                for row in rows:
                    if row[at] is not None:
                        row[at] = writer(row[at])
            yield rows


def writer_for(field: Any) -> Callable[[Any], Any] | None:
    while field.is_relation:
        field = field.target_field
    if field.get_internal_type() == "DecimalField":  # which SQLite keeps as a float
        return lambda value: f"{Decimal(str(value)):.{field.decimal_places}f}"
    return WRITERS[field.get_internal_type()]


def empty(model: type[Model]) -> None:
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {_quoted(model._meta.db_table)}")


def insert(model: type[Model], columns: list[str], rows: Rows) -> None:
    for field in _fields(model):
        if field.get_internal_type() == "BinaryField":
            at = columns.index(field.column)
            for row in rows:
                row[at] = None if row[at] is None else base64.b64decode(row[at])
    insert_rows(model, columns, rows)


def continue_ids(model: type[Model], last_id: int | None) -> None:
    if not (last_id and (key := model._meta.auto_field)):
        return
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            query = "SELECT setval(pg_get_serial_sequence(%s, %s), %s)"
            cursor.execute(query, [_quoted(table), key.column, last_id])
        else:
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, last_id])


def _last_id(model: type[Model]) -> int | None:
    if not (key := model._meta.auto_field):
        return None
    table = model._meta.db_table
    # A row that was given its id by hand, such as the company, has moved no sequence.
    highest = f"SELECT MAX({_quoted(str(key.column))}) FROM {_quoted(table)}"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            given = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))"
            cursor.execute(f"{highest} UNION {given}", [_quoted(table), key.column])
        else:
            given = "SELECT seq FROM sqlite_sequence WHERE name = %s"
            cursor.execute(f"{highest} UNION {given}", [table])
        return max((found for (found,) in cursor.fetchall() if found), default=None)


def _fields(model: type[Model]) -> list[Any]:
    return [field for field in model._meta.local_concrete_fields if not field.generated]


def _quoted(*names: str) -> str:
    return ", ".join(map(connection.ops.quote_name, names))
