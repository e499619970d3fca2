"""Uses the helper on the files that spark.test.js has put in a folder, and leaves the outcomes there."""

import os
import time
from collections.abc import Iterable
from datetime import datetime, timezone
from decimal import Decimal
from pathlib import Path
from typing import Any

from builds import build_outcomes
from frames import frame_outcomes
from lookaside_spark import build, enrich, enrich_dataframe, map_reduce
from lookaside_spark._tagged import dumps
from pyspark import RDD

from files import context, failure, folder, spark, values_in

root = Path(__file__).parents[3]


def read(name: str, partitions: int = 2) -> "RDD[Any]":
    """The values in a file of tagged JSON Lines."""
    return context.parallelize(values_in(name), partitions)


def meet(_: Iterable[int]) -> list[str]:
    """The task's executor, once another task is running too."""
    (folder / f"arrived-{os.getpid()}").touch()
    while len(list(folder.glob("arrived-*"))) < 2:
        time.sleep(0.05)
    return [str(Path.cwd())]


def after_rebuilding(value: str) -> object:
    """Builds one path again, and reads it."""
    build(context.parallelize([("k", value)], 1), folder / "again.dict", shards=1, kind="hash")
    return enrich(context.parallelize([{"id": "k"}], 1), folder / "again.dict", "id").collect()[0]["again"]


modules = root / "test/jobs/modules"
places: dict[str, Path] = {"places": folder / "places.dict"}
shop = spark.createDataFrame(
    [("Krakow", Decimal("1.10"), datetime(2024, 1, 2, 3, 4, 5, 6)), ("Nowhere", None, None), (None, None, None)],
    "town string, price decimal(5, 2), at timestamp",
).coalesce(1)
typed = enrich_dataframe(
    shop, folder / "typed.dict", "town", match="fuzzy", value_type="struct<people: double, since: timestamp>"
)
described = ["town", "string(price)", "string(at)", "typed.people", "unix_millis(typed.since)"]
described += ["typed_key", "typed_distance"]
register, on = folder / "register.dict", ["first", "last", "born", "street"]

outcomes = {
    "executors": context.parallelize([0, 1], 2).mapPartitions(meet).collect(),
    "counts": map_reduce(read("texts"), root / "examples/places/count-places.js", dictionaries=places).collect(),
    "gathered": map_reduce(read("lists"), modules / "gather.js", partitions=3).collect(),
    "built": build(
        read("entries", 3),
        folder / "cluster",
        shards=3,
        fold=["case", "accents"],
        duplicates="collect",
        metadata={"at": datetime.fromtimestamp(0, timezone.utc)},
    )._asdict(),
    "enriched": enrich(read("orders"), folder / "cluster", "town", as_="city", match="fuzzy", max_edits=1).collect(),
    "first": enrich(read("orders"), folder / "cluster", "town", as_="city").first(),
    "typed": [list(row) for row in typed.selectExpr(*described).collect()],
    "untyped": [row.typed for row in enrich_dataframe(shop, f"local:{folder}/typed.dict", "town").collect()],
    "rebuilt": [after_rebuilding("old"), after_rebuilding("new")],
    "taskFailure": failure(map_reduce(context.parallelize(["a", "throw"], 1), modules / "scripted.js").collect),
    "inputFailure": failure(map_reduce(context.parallelize(["a", Decimal(1)], 1), modules / "scripted.js").collect),
    "buildFailure": failure(lambda: build(context.parallelize([("k", 1), ("k", 2)], 2), folder / "clash", shards=2)),
    "targetFailure": failure(lambda: build(context.parallelize(["k"]), folder, shards=2)),
    "nameFailure": failure(lambda: enrich_dataframe(shop, folder / "typed.dict", "town", as_="PRICE")),
    "lookups": [
        enrich(read("people", 1), folder / case.pop("dictionary"), **case).collect()
        for case in values_in("lookups")
        if case.pop("value_type")
    ],
    "linked": enrich(read("patients", 3), register, on, match="link").collect(),
    "linkedFrame": [
        row.asDict()
        for row in enrich_dataframe(
            spark.createDataFrame(values_in("patients")), register, on, match="link", value_type="int"
        ).collect()
    ],
    "frames": frame_outcomes(),
    **build_outcomes(),
}
(folder / "outcomes").write_bytes(dumps(outcomes))
