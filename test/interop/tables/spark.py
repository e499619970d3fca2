"""Writes tables as Spark does, has a command enrich one, and reads the result. Usage: spark.py FOLDER COMMAND..."""

import shlex
import subprocess
import sys

import lookaside_spark
from pyspark.sql import SparkSession

folder, *enrich = sys.argv[1:]
spark = (
    SparkSession.builder.master("local[1]")
    .config("spark.driver.host", "127.0.0.1")
    .config("spark.driver.bindAddress", "127.0.0.1")
    .config("spark.ui.enabled", "false")
    .config("spark.sql.session.timeZone", "UTC")
    .config("spark.sql.shuffle.partitions", "1")
    .config("spark.lookaside.command", shlex.join(enrich[:2]))
    .getOrCreate()
)
typed = spark.range(0, 300, numPartitions=2).selectExpr(
    "id",
    "array('Oslo', 'Rome', null, 'Łódź', 'Osla')[id % 5] as town",
    "cast(id % 100 as tinyint) as tiny",
    "if(id % 3 = 0, null, timestamp '2025-10-26 00:30:00.123456') as at",
    "timestamp_ntz '2025-10-26 02:30:00' as local",
    "cast(id / 7 as decimal(30, 4)) as price",
    "interval '1 02:03:04' day to second as took",
    "interval '1-2' year to month as term",
    "map(id, array(named_struct('day', date '2024-01-31'))) as map",
)
typed.write.parquet(f"{folder}/typed")
typed.coalesce(1).write.parquet(f"{folder}/whole")
quoted = spark.sql(r"""select * from values ('pipe', '5" pipe, \\', 1), ('al', 'say "hi"', 2) as t(k, v, part)""")
quoted.write.partitionBy("part").option("header", True).csv(f"{folder}/csv")
quoted.write.partitionBy("part").json(f"{folder}/json")

for keep in ["all", "matched"]:
    output = f"{folder}/{keep}.parquet"
    subprocess.run([*enrich, f"{folder}/typed", "--keep", keep, "-o", output], check=True)
    enriched = spark.read.parquet(output)
    assert enriched.dtypes[: len(typed.columns)] == typed.dtypes
    own = typed if keep == "all" else typed.where("town in ('Oslo', 'Osla', 'Łódź')")
    assert enriched.select(typed.columns).toJSON().collect() == own.toJSON().collect()
    assert enriched.where("x.cc = 'PL'").count() == 60

# A file that is joined to itself finds every row, whatever the types of its keys.
spark.range(0, 4, numPartitions=1).selectExpr(
    "id",
    "timestamp_micros(1704067200000000 + id * id * 250) as at",
    "timestamp_ntz '2024-01-01 00:00:00' + make_dt_interval(0, 0, 0, id / 1e6) as wall",
    "cast(array(12.5, 0, 0.00000001, -7)[id] as decimal(20, 10)) as price",
    "array(x'ff', x'61', x'00', x'c3')[id] as raw",
    "cast(id + 0.1 as float) as single",
    "date '2024-02-29' as day",
).write.parquet(f"{folder}/keys")
keys = spark.read.parquet(f"{folder}/keys")
parts = keys.columns[1:]
entries = keys.selectExpr(f"struct({', '.join(parts)}) as key", "id as value")
lookaside_spark.build(entries, f"{folder}/keys.dict", shards=1)
joined = lookaside_spark.enrich_dataframe(keys, f"{folder}/keys.dict", parts, as_="found", value_type="long")
assert joined.where("found = id").count() == 4
