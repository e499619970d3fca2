"""Adds what a dictionary knows to each row."""

import base64
import json
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal, TypeVar

from pyspark import RDD
from pyspark.sql import DataFrame, Row
from pyspark.sql.functions import from_json
from pyspark.sql.types import DataType, IntegerType, StringType, StructField, StructType

from ._pipe import ask, stream_command
from ._shipping import StrPath, ship
from ._tagged import loads

T = TypeVar("T")
Match = Literal["exact", "fuzzy", "prefix"]
MaxEdits = int | Literal["auto"]

_SUFFIXES = {"exact": [""], "prefix": ["", "_key"], "fuzzy": ["", "_key", "_distance"]}


def enrich(
    records: "RDD[Mapping[str, Any]] | RDD[dict[str, Any]] | RDD[Row]",
    dictionary: StrPath,
    on: str,
    *,
    as_: str | None = None,
    match: Match = "exact",
    max_edits: MaxEdits = "auto",
) -> "RDD[dict[str, Any]]":
    """Look up the field ``on`` of each dict or row, as a pool's ``enrich`` does.

    Each becomes a dict with the added field ``as_`` (default: the dictionary file's name without its extension), which
    holds the value or ``None``. Inexact lookups also add ``<as_>_key``, and fuzzy ones ``<as_>_distance``.
    """
    names = _added_names(dictionary, as_, match)

    def as_dict(record: Mapping[str, Any] | Row) -> Mapping[str, Any]:
        fields = record.asDict() if isinstance(record, Row) else record
        _check_free(names, fields)
        return fields

    answered = _look_up(records.map(as_dict), dictionary, lambda fields: fields.get(on), match, max_edits)
    return answered.map(lambda pair: {**pair[0], **dict(zip(names, pair[1], strict=True))})


def enrich_dataframe(
    frame: DataFrame,
    dictionary: StrPath,
    on: str,
    *,
    as_: str | None = None,
    match: Match = "exact",
    max_edits: MaxEdits = "auto",
    value_type: DataType | str = "string",
) -> DataFrame:
    """``enrich`` for a DataFrame.

    ``value_type`` is the type of the added column, such as ``"struct<country: string, population: long>"``. A value
    that does not fit it fails the job. As a ``"string"``, any value that is not one is its JSON.
    """
    names = _added_names(dictionary, as_, match)
    _check_free([name.lower() for name in names], [name.lower() for name in frame.columns])
    if on not in frame.columns:
        raise ValueError(f"There is no column {on!r}. The columns are {', '.join(frame.columns)}.")
    place = frame.columns.index(on)

    def extend(pair: tuple[Row, list[Any]]) -> tuple[Any, ...]:
        row, (value, *rest) = pair
        return (*row, json.dumps({"value": value}, default=_as_json, ensure_ascii=False), *rest)

    rows = _look_up(frame.rdd, dictionary, lambda row: row[place], match, max_edits).map(extend)
    added = map(StructField, names, [StringType(), StringType(), IntegerType()])
    extended = frame.sparkSession.createDataFrame(rows, StructType([*frame.schema.fields, *added]))
    # Spark's own parser fits the values to the type, where rows from Python would have to match it exactly.
    box = f"value {value_type}" if isinstance(value_type, str) else StructType([StructField("value", value_type)])
    parsed = from_json(extended[len(frame.columns)], box, {"mode": "FAILFAST"})
    return extended.withColumn(names[0], parsed["value"])


def _look_up(
    items: "RDD[T]", dictionary: StrPath, key_of: Callable[[T], object], match: Match, max_edits: MaxEdits
) -> "RDD[tuple[T, list[Any]]]":
    """Each item with what is added to it: its value, and the details of an inexact match."""
    command = stream_command(items.context)
    shipped = ship(items.context, dictionary)
    options = json.dumps({"on": "key", "match": match, "maxEdits": max_edits})
    name = Path(dictionary).name.removesuffix(".spi").removesuffix(".spl")

    def task(partition: Iterable[T]) -> Iterator[tuple[T, list[Any]]]:
        with TemporaryDirectory(prefix="lookaside-") as folder:
            lookup = [*command, "lookup", shipped.link(folder, name), options]
            for item, answer in ask(lookup, partition, lambda each: {"key": key_of(each)}):
                for added in loads(answer):
                    yield item, added

    return items.mapPartitions(task)


def _added_names(dictionary: StrPath, as_: str | None, match: Match) -> list[str]:
    if match not in _SUFFIXES:
        raise ValueError(f"match must be 'exact', 'fuzzy' or 'prefix', not {match!r}")
    return [(as_ or Path(dictionary).stem) + suffix for suffix in _SUFFIXES[match]]


def _check_free(names: list[str], taken: Container[str]) -> None:
    for name in names:
        if name in taken:
            raise ValueError(f"The input already has a field {name!r}. Choose another name with as_.")


def _as_json(value: datetime | bytes) -> str:
    return value.isoformat() if isinstance(value, datetime) else base64.b64encode(value).decode()
