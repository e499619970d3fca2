"""What the scenarios share: a session, and the folder in which their test keeps inputs and outcomes."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from lookaside_spark._tagged import loads
from pyspark.sql import SparkSession

folder = Path(sys.argv[1])
spark = SparkSession.builder.getOrCreate()
context = spark.sparkContext


def values_in(name: str) -> list[Any]:
    """The values in a file of tagged JSON Lines."""
    return [loads(line) for line in (folder / name).read_bytes().splitlines()]


def failure(action: Callable[[], object]) -> str:
    """The message with which ``action`` fails."""
    try:
        return f"It succeeded with {action()}"
    except Exception as error:
        return str(error)
