"""Expressions that convert values in the JVM, before Python's own conversions can bring in a time zone."""

from collections.abc import Callable, Mapping

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as sql
from pyspark.sql.types import (
    ArrayType,
    BinaryType,
    DataType,
    DecimalType,
    FloatType,
    LongType,
    MapType,
    StructType,
    TimestampNTZType,
    TimestampType,
)

from ._tagged import DECIMAL_KEY, EPOCH_MICROSECONDS, INSTANT_KEY

#: What to do with a value of each type, wherever in a column it lies.
_Conversions = Mapping[type[DataType], Callable[[Column], Column]]

_ISO_8601 = "yyyy-MM-dd'T'HH:mm:ss.SSSSSS"


def _boxed(name: str, convert: Callable[[Column], Column] = lambda same: same) -> Callable[[Column], Column]:
    return lambda value: sql.when(value.isNotNull(), sql.struct(convert(value).alias(name)))


#: A number in a key counts as its text, and as text it keeps every digit.
_FOR_KEYS: _Conversions = {
    LongType: lambda number: number.cast("string"),
    DecimalType: _boxed(DECIMAL_KEY, lambda number: number.cast("string")),
    BinaryType: _boxed("$bytes"),
    TimestampType: _boxed(INSTANT_KEY),
    TimestampNTZType: _boxed(INSTANT_KEY),
}

#: A time without a zone counts as UTC.
_FOR_ENTRIES: _Conversions = {
    TimestampType: _boxed(EPOCH_MICROSECONDS, sql.unix_micros),
    TimestampNTZType: _boxed(
        EPOCH_MICROSECONDS,
        lambda time: sql.unix_micros(sql.concat(time.cast("string"), sql.lit("Z")).cast("timestamp")),
    ),
}

#: A 32-bit float in a key is its shortest digits, as in a lookup.
_FOR_ENTRY_KEYS: _Conversions = {**_FOR_ENTRIES, FloatType: lambda number: number.cast("string").cast("double")}


def numbered(frame: DataFrame) -> DataFrame:
    """The frame with its columns named by their places, since a name may hold a dot, or be there twice."""
    return frame.toDF(*(f"_{place}" for place in range(len(frame.columns))))


def as_record(fields: Mapping[str, tuple[Column, DataType]]) -> Column:
    """The tagged JSON of a record with these fields."""
    record = sql.struct(*(_convert(*field, _FOR_KEYS).alias(name) for name, field in fields.items()))
    if any(name.startswith("$") for name in fields):
        record = sql.struct(record.alias("$object"))
    formats = {"timestampFormat": f"{_ISO_8601}'Z'", "timestampNTZFormat": _ISO_8601}
    return sql.to_json(record, {"timeZone": "UTC", **formats})


def with_instants(frame: DataFrame) -> DataFrame:
    """The frame with each time as a row that ``dumps`` takes for that instant."""
    places = numbered(frame)
    key = frame.columns.index("key") if "key" in frame.columns else 0
    return places.select(
        *(
            _convert(places[at], field.dataType, _FOR_ENTRY_KEYS if at == key else _FOR_ENTRIES).alias(field.name)
            for at, field in enumerate(frame.schema.fields)
        )
    )


def _convert(column: Column, kind: DataType, conversions: _Conversions) -> Column:
    if not _holds(kind, conversions):
        return column
    if isinstance(kind, ArrayType):
        return sql.transform(column, lambda item: _convert(item, kind.elementType, conversions))
    if isinstance(kind, MapType):
        return sql.transform_values(column, lambda _, value: _convert(value, kind.valueType, conversions))
    if isinstance(kind, StructType):
        fields = (_convert(column[each.name], each.dataType, conversions).alias(each.name) for each in kind.fields)
        return sql.when(column.isNotNull(), sql.struct(*fields))
    return conversions[type(kind)](column)


def _holds(kind: DataType, conversions: _Conversions) -> bool:
    if isinstance(kind, ArrayType):
        return _holds(kind.elementType, conversions)
    if isinstance(kind, MapType):
        return _holds(kind.valueType, conversions)
    if isinstance(kind, StructType):
        return any(_holds(each.dataType, conversions) for each in kind.fields)
    return type(kind) in conversions
