"""The backup file: gzipped JSON lines that do not depend on the kind of database.

The first line names the format and the schema revision. Each table is an object that names it and
its columns, followed by one array for each row. The last line counts the rows, and gzip's checksum
covers everything.
"""

import base64
import gzip
import json
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from decimal import Decimal
from pathlib import Path
from typing import IO, Any

from sqlalchemy import Column, Date, DateTime, LargeBinary, Numeric, Table

_FORMAT = "webquote-backup"
_VERSION = 1
_GZIP_MAGIC = b"\x1f\x8b"

_DECODERS: dict[type, Callable[[str], object]] = {
    DateTime: datetime.fromisoformat,
    Date: date.fromisoformat,
    LargeBinary: base64.b64decode,
    Numeric: Decimal,
}

Row = dict[str, Any]


class BadBackup(Exception):
    """Completes the sentence "Cannot restore FILE: …"."""


def write(
    file: IO[bytes], revision: str, tables: Iterable[tuple[Table, Iterable[Sequence[object]]]]
) -> int:
    """Gives the number of rows written."""
    with gzip.GzipFile(filename="", fileobj=file, mode="wb", compresslevel=4) as archive:

        def add(line: object) -> None:
            archive.write(
                json.dumps(line, default=_encoded, separators=(",", ":")).encode() + b"\n"
            )

        add({"format": _FORMAT, "version": _VERSION, "revision": revision})
        count = 0
        for table, rows in tables:
            add({"table": table.name, "columns": table.columns.keys()})
            for row in rows:
                add(list(row))
                count += 1
        add({"rows": count})
    return count


@dataclass
class Archive:
    """A backup being read. Trust none of it until `rows` has run to its end."""

    revision: str
    _lines: Iterator[Any]

    @classmethod
    def read(cls, path: Path) -> "Archive":
        lines = _read_lines(path)
        header = next(lines, None)
        if not isinstance(header, dict) or header.get("format") != _FORMAT:
            raise BadBackup("it is not a webquote backup")
        if header.get("version") != _VERSION:
            raise BadBackup("it is from a newer release; upgrade webquote first")
        return cls(str(header.get("revision")), lines)

    def rows(self, tables: dict[str, Table]) -> Iterator[tuple[Table, Row]]:
        count, columns = 0, list[Column[Any]]()
        try:
            for line in self._lines:
                if isinstance(line, list):
                    values = zip(columns, line, strict=True)
                    count += 1
                    yield columns[0].table, {c.name: _decoded(c, value) for c, value in values}
                elif "table" in line:
                    columns = [tables[line["table"]].columns[name] for name in line["columns"]]
                elif line == {"rows": count} and next(self._lines, None) is None:
                    return
                else:
                    break
        except (LookupError, TypeError, ValueError, ArithmeticError):
            raise BadBackup("it is damaged (a row does not fit its table)") from None
        raise BadBackup("it is damaged (rows are missing)")


def is_backup(path: Path) -> bool:
    try:
        Archive.read(path)
    except BadBackup:
        return False
    return True


def _read_lines(path: Path) -> Iterator[Any]:
    with path.open("rb") as file:
        if not file.peek(2).startswith(_GZIP_MAGIC):
            raise BadBackup("it is not a webquote backup, or it has been unpacked")
        try:
            with gzip.open(file) as archive:
                yield from map(json.loads, archive)
        except (EOFError, gzip.BadGzipFile, zlib.error, ValueError, RecursionError):
            raise BadBackup("it is damaged or cut short") from None


def _encoded(value: object) -> str:
    if isinstance(value, datetime):
        # SQLite's times are in UTC but do not say so.
        return (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)).isoformat()
    if isinstance(value, bytes):
        return base64.b64encode(value).decode()
    if isinstance(value, date | Decimal):
        return str(value)
    raise TypeError(f"a backup cannot hold a {type(value).__name__}")


def _decoded(column: Column[Any], value: Any) -> object:
    if isinstance(value, str):
        for kind, decode in _DECODERS.items():
            if isinstance(column.type, kind):
                return decode(value)
    return value
