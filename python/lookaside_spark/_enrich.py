"""Adds what a dictionary knows to each row."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from hashlib import blake2b
from typing import TYPE_CHECKING, Any

from pyspark import RDD
from pyspark.sql import DataFrame, Row
from pyspark.sql.functions import from_json, inline, lit, xxhash64
from pyspark.sql.types import ArrayType, DataType, StructField, StructType

from ._columns import as_record, numbered
from ._lookup import check_free, prepare_lookup
from ._options import LookupOptions
from ._pipe import ask
from ._shipping import StrPath
from ._tagged import dumps, for_key, loads
from ._udf import answers_to

if TYPE_CHECKING:
    from typing_extensions import Unpack

#: A value that does not fit its type fails the job. A stored time is in UTC, also for a type without a zone.
_PARSING = {"mode": "FAILFAST", "timestampNTZFormat": "yyyy-MM-dd[['T'][ ]HH:mm[:ss[.SSSSSSSSS]]]['+00:00']"}


def enrich(
    records: "RDD[Mapping[str, Any]] | RDD[dict[str, Any]] | RDD[Row]",
    dictionary: StrPath,
    on: str | Sequence[str],
    **options: "Unpack[LookupOptions]",
) -> "RDD[dict[str, Any]]":
    """Look up the field ``on`` of each dict or row, as a pool's ``enrich`` does, with its options in snake case.

    Each becomes a dict with the added field ``as_`` (default: the dictionary file's name without its extension), which
    holds the value or ``None``. Inexact lookups also add ``<as_>_key`` and the other details of their match. With
    ``match="link"`` and no ``model``, this call itself reads the records once, to learn one for all the tasks.
    """
    lookup = prepare_lookup(records.context, dictionary, on, options)
    roots, names = lookup.description.roots, lookup.description.names

    def key_fields(fields: Mapping[str, Any]) -> dict[str, Any]:
        check_free(names, fields)
        return {name: for_key(fields[name]) for name in roots if name in fields}

    if size := lookup.description.sample_size:
        # Those with the least hashes are the same however the records are partitioned.
        lines = records.map(lambda record: dumps(key_fields(_as_dict(record)))).distinct()
        lookup = lookup.learn(records.context, lines.takeOrdered(size, key=_hashed))

    def task(partition: Iterable[Mapping[str, Any] | Row]) -> Iterator[dict[str, Any]]:
        dicts = map(_as_dict, partition)
        with lookup.command("tagged") as command:
            for fields, answer in ask(command, dicts, key_fields):
                for added in loads(answer):
                    yield {**fields, **dict(zip(names, added, strict=True))}

    return records.mapPartitions(task)


def _hashed(line: bytes) -> Any:
    return int.from_bytes(blake2b(line, digest_size=8).digest(), "big")


def _as_dict(record: Mapping[str, Any] | Row) -> Mapping[str, Any]:
    return record.asDict() if isinstance(record, Row) else record


def enrich_dataframe(
    frame: DataFrame,
    dictionary: StrPath,
    on: str | Sequence[str],
    *,
    value_type: DataType | str = "string",
    **options: "Unpack[LookupOptions]",
) -> DataFrame:
    """``enrich`` for a DataFrame. Only the columns that hold the key enter Python.

    ``value_type`` is the type of a value, such as ``"struct<country: string, population: long>"``. A value that does
    not fit it fails the job. As a ``"string"``, any value that is not one is its JSON.
    """
    lookup = prepare_lookup(frame.sparkSession.sparkContext, dictionary, on, options, frame.schema.json())
    about = lookup.description
    check_free([name.lower() for name in about.names], [name.lower() for name in frame.columns])

    rows = numbered(frame)
    places = {name: frame.columns.index(name) for name in about.roots if name in frame.columns}
    records = as_record({name: (rows[place], frame.schema[place].dataType) for name, place in places.items()})
    if about.sample_size:
        if frame.isStreaming:
            raise ValueError("No model can be learnt from a streaming DataFrame. Pass one as model, or model='none'.")
        sample = rows.select(records.alias("line")).distinct().orderBy(xxhash64("line"), "line").take(about.sample_size)
        lookup = lookup.learn(frame.sparkSession.sparkContext, [row.line.encode() for row in sample])
    answers = answers_to(records, lookup, "array-columns" if about.lists else "columns")

    parsed = rows.select(*(lit(None).cast(kind) for kind in (value_type, *about.detail_types))).schema
    types = [ArrayType(field.dataType) if about.lists else field.dataType for field in parsed]
    copies = ArrayType(StructType([StructField(str(place), kind) for place, kind in enumerate(types)]))
    return rows.select("*", inline(from_json(answers, copies, _PARSING))).toDF(*frame.columns, *about.names)
