"""Builds with each kind of option, for scenarios.py."""

from lookaside_spark import build

from files import context, failure, folder, spark, values_in

TIMES = """
    select struct(true, date'2024-02-29') as key,
           struct(timestamp_ntz'2025-03-30 02:30:00' as wall,
                  map('m', array(timestamp'2025-10-26 00:30:00Z', timestamp'0001-01-01 00:00:00Z', null)) as times
           ) as value
"""
DAYS = "select array('PL', '2024-01-01') as key, date'2024-01-31' as to, 'January' as value"


def build_outcomes() -> dict[str, object]:
    """What spark.test.js checks of builds, besides their files."""
    build(spark.sql(TIMES), folder / "times", shards=2)
    build(spark.sql(DAYS), folder / "days", shards=2, ranges="date")
    uneven = context.parallelize([("a", 1), (("b", "c"), 2), ("d", 3)], 3)
    return {
        "totals": {
            case["name"]: build(context.parallelize(case["entries"], 2), folder / case["name"], **case["options"]).size
            for case in values_in("builds")
        },
        "unevenFailure": failure(lambda: build(uneven, folder / "uneven", shards=3)),
    }
