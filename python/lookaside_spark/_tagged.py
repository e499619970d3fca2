"""The tagged JSON of src/values/tagged-json.ts, which carries what plain JSON lacks."""

import base64
import json
import math
from collections.abc import Callable, Mapping
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal
from typing import Any

from pyspark.sql import Row

#: A row with only this field stands for an instant.
EPOCH_MICROSECONDS = "lookaside:epoch_microseconds"

#: In a key, an object with only one of these fields holds all the digits of a time, or of a decimal.
INSTANT_KEY = "lookaside:instant"
DECIMAL_KEY = "lookaside:decimal"

_EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)
_MAX_SAFE_INTEGER = 2**53 - 1

_REVIVERS: dict[str, Callable[[Any], Any]] = {
    "$bigint": int,
    "$date": lambda text: datetime.fromisoformat(text.replace("Z", "+00:00")),
    "$bytes": base64.b64decode,
    "$floats": lambda items: [float(_revive(item)) for item in items],
    "$number": float,
    "$undefined": lambda _: None,
    "$object": lambda members: {name: _revive(member) for name, member in members.items()},
}


def dumps(value: object) -> bytes:
    """Write a value on one line."""
    return json.dumps(_tag(value)).encode()


def loads(line: bytes) -> Any:
    """Read a value."""
    value = json.loads(line)
    return _revive(value) if b'"$' in line else value


def for_key(value: object) -> object:
    """The value with its times and decimals in the form that src/lookup/typed-keys.ts spells keys from."""
    if isinstance(value, Row):
        return for_key(_opened(value))
    if isinstance(value, datetime):
        return {INSTANT_KEY: value.astimezone(timezone.utc).isoformat(timespec="microseconds").replace("+00:00", "Z")}
    if isinstance(value, Decimal):
        return {DECIMAL_KEY: format(value, "f")}
    if isinstance(value, Mapping):
        return {name: for_key(member) for name, member in value.items()}
    return [for_key(item) for item in value] if isinstance(value, list | tuple) else value


def _opened(row: Row) -> object:
    fields = row.asDict()
    instant = fields.get(EPOCH_MICROSECONDS)
    return fields if instant is None else _EPOCH + timedelta(microseconds=instant)


def _tag(value: object) -> object:
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, int):
        return value if abs(value) <= _MAX_SAFE_INTEGER else {"$bigint": str(value)}
    if isinstance(value, float):
        return value if math.isfinite(value) else {"$number": json.dumps(value)}
    if isinstance(value, bytes | bytearray):
        return {"$bytes": base64.b64encode(value).decode()}
    if isinstance(value, datetime):
        # One without a zone is in local time, which is how PySpark gives timestamps.
        return {"$date": value.astimezone(timezone.utc).isoformat(timespec="milliseconds")}
    if isinstance(value, date):
        return {"$date": value.isoformat()}
    if isinstance(value, Row):
        return _tag(_opened(value))
    if isinstance(value, list | tuple):
        return [_tag(item) for item in value]
    if isinstance(value, Mapping) and all(isinstance(name, str) for name in value):
        members = {name: _tag(member) for name, member in value.items()}
        return {"$object": members} if _is_tagged(members) else members
    raise TypeError(f"Lookaside cannot hold {value!r:.80}. Use JSON values, bytes, dates and rows, or cast it.")


def _is_tagged(members: dict[str, Any]) -> bool:
    return len(members) == 1 and next(iter(members)) in _REVIVERS


def _revive(value: Any) -> Any:
    if isinstance(value, list):
        return [_revive(item) for item in value]
    if not isinstance(value, dict):
        return value
    if _is_tagged(value):
        [(tag, content)] = value.items()
        return _REVIVERS[tag](content)
    return {name: _revive(member) for name, member in value.items()}
