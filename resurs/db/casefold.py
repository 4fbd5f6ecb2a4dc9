"""Compare text whatever its case, in any alphabet, and alike on both databases.

SQLite knows the case of ASCII letters only, and so does a PostgreSQL with no locale.
So use `Folded` for Django's `Lower`, and the lookup `holds` for `icontains`.
"""

import unicodedata
from functools import cache
from typing import Any

from django.db import connections, models
from django.db.models import Func, Lookup

UNICODE_COLLATION = "und-x-icu"


def fold(text: str) -> str:
    """Both steps are needed for ẞ, ß and ss to agree. PostgreSQL has no `casefold` before 18."""
    return unicodedata.normalize("NFKC", text).lower().upper()


class Folded(Func):
    """`fold` in SQL."""

    arity = 1
    output_field = models.TextField()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        text, params = compiler.compile(self.source_expressions[0])
        # Our engine lends SQLite `fold`. Text in ASCII is spared the call, which is slow.
        is_ascii = f"LENGTH({text}) = LENGTH(CAST({text} AS BLOB))"
        sql = f"CASE WHEN {is_ascii} THEN UPPER({text}) ELSE RESURS_FOLD({text}) END"
        return sql, tuple(params) * 4

    def as_postgresql(self, compiler: Any, connection: Any, **context: Any) -> Any:
        text, params = compiler.compile(self.source_expressions[0])
        collation = _collation(connection.alias)
        return f'UPPER(LOWER(NORMALIZE({text}, NFKC) COLLATE "{collation}"))', params


@cache
def _collation(alias: str) -> str:
    """A PostgreSQL that was built without ICU goes by its own locale."""
    connections[alias].ensure_connection()
    query = "SELECT 1 FROM pg_collation WHERE collname = %s"
    found = connections[alias].connection.execute(query, [UNICODE_COLLATION]).fetchone()
    return UNICODE_COLLATION if found else "default"


@models.CharField.register_lookup
@models.TextField.register_lookup
class Holds(Lookup[str]):
    """The text holds the word. It uses no LIKE, whose pattern SQLite limits in length."""

    lookup_name = "holds"

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        text, text_params = compiler.compile(Folded(self.lhs))
        word, word_params = compiler.compile(Folded(models.Value(self.rhs)))
        find = "INSTR" if connection.vendor == "sqlite" else "STRPOS"
        return f"{find}({text}, {word}) > 0", (*text_params, *word_params)
