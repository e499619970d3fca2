"""Enriches DataFrames. It runs alone where the executors have pyarrow, and within scenarios.py where they do not."""

import json
from typing import Any

from lookaside_spark import enrich_dataframe
from lookaside_spark._tagged import dumps
from pyspark.sql import DataFrame
from pyspark.sql.functions import to_json, unix_micros

from files import failure, folder, spark, values_in

EVERY_TYPE = """
    timestamp'2025-10-26 00:30:00Z', timestamp'2025-10-26 01:30:00.000001Z', timestamp'0001-01-01 00:00:00Z',
    timestamp'9999-12-31 23:59:59.999999Z', timestamp_ntz'2025-03-30 02:30:00', date'0001-01-01', date'1582-10-10',
    interval '1-2' year to month, interval '-3 04:05:06.000007' day to second, make_interval(1, 2, 3, 4, 5, 6, 7),
    cast('1234567890123456789012345678.0123456789' as decimal(38, 10)), x'00ff', float('nan'), -0.0d, 1y, 2s,
    9223372036854775807, true, null, parse_json('{"a": [1]}'), 'Abc' collate utf8_lcase, cast(x'ff' as string),
    map(date'2024-02-29', array(timestamp'2025-10-26 00:30:00Z')), named_struct('a', 1, 'a', 2),
    1 as `a.b`, 2 as twice, 3 as twice
"""

KEYS = {
    "day": "date'2024-02-29'",
    "flag": "true",
    "long": "9007199254740993",
    "double": "7d",
    "decimal": "1.10",
    "bytes": "x'ff'",
    "time": "timestamp'2025-10-26 00:30:00Z'",
    "wall": "timestamp_ntz'2025-03-30 02:30:00'",
}


def printed(frame: DataFrame, count: int) -> list[Any]:
    """The first columns as the JVM prints them. The four times are given to the microsecond too."""
    rows = frame.toDF(*map(str, range(len(frame.columns))))
    columns = [*(rows[at].cast("string").cast("binary") for at in range(count)), *map(unix_micros, "0123")]
    return [list(row) for row in rows.select(*columns).collect()]


def as_dicts(frame: DataFrame) -> list[Any]:
    """The rows, by way of JSON."""
    lines = frame.selectExpr("struct(*) as row").select(to_json("row", {"ignoreNullFields": "false"})).collect()
    return [json.loads(line) for [line] in lines]


def frame_outcomes() -> dict[str, object]:
    """What spark.test.js checks of DataFrames."""
    wide = spark.sql(f"select {EVERY_TYPE}, 'true' as key from range(0, 2, 1, 1)")
    enriched = enrich_dataframe(wide, folder / "d.v2.dict", "key")
    fields = ", ".join(f"{value} as `{name}`" for name, value in KEYS.items())
    keyed = spark.sql(f"select array(struct({fields})) as k")
    for name in KEYS:
        keyed = enrich_dataframe(keyed, folder / "d.v2.dict", f"k.0.{name}", as_=name)
    schema = "id int, country string, town string, stops array<string>, address struct<town: string>, day date"
    people = spark.read.schema(schema).json(str(folder / "people"))
    many = spark.range(0, 30_000, 1, 2).selectExpr("id", "if(id % 3 = 0, 'true', string(id)) as key")
    stored = spark.sql("select 'stored' as key")
    mixed = "struct<wall: timestamp_ntz, long: long, bytes: binary, nan: double>"
    return {
        "usesArrow": "ArrowEvalPython" in enriched._jdf.queryExecution().executedPlan().toString(),
        "before": [wide.schema.jsonValue(), printed(wide, len(wide.columns))],
        "after": [enriched.drop("d.v2").schema.jsonValue(), printed(enriched, len(wide.columns))],
        "dotted": [row["d.v2"] for row in enriched.select("`d.v2`").collect()],
        "keys": as_dicts(keyed.drop("k")),
        "lookups": [
            as_dicts(enrich_dataframe(people, folder / case.pop("dictionary"), **case).drop(*people.columns[1:]))
            for case in values_in("lookups")
        ],
        "many": [row.id for row in enrich_dataframe(many, folder / "d.v2.dict", "key", keep="matched").collect()],
        "first": enrich_dataframe(many, folder / "d.v2.dict", "key", as_="v").limit(1).collect(),
        "stored": as_dicts(enrich_dataframe(stored, folder / "d.v2.dict", "key", as_="v", value_type=mixed)),
        "columnFailure": failure(lambda: enrich_dataframe(people, folder / "d.v2.dict", "address.twon")),
        "optionFailure": failure(lambda: enrich_dataframe(people, folder / "d.v2.dict", "town", limit=0)),
        "partsFailure": failure(enrich_dataframe(people, folder / "towns.dict", "town").collect),
    }


if __name__ == "__main__":
    (folder / "outcomes-with-arrow").write_bytes(dumps(frame_outcomes()))
