"""Builds a sharded dictionary, one shard in each task.

A task writes nothing that outlives it: its shard is its result. So Spark's own rule, that one attempt of each task
counts, makes retries and speculation safe, and the machines need no file system in common.
"""

import json
import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, NamedTuple

from pyspark import RDD, StorageLevel
from pyspark.sql import DataFrame, Row

from ._columns import with_instants
from ._options import BuildOptions, to_json
from ._pipe import Child, ask, pipe, stream_command
from ._shipping import StrPath
from ._tagged import EPOCH_MICROSECONDS, dumps, for_key, loads

if TYPE_CHECKING:
    from typing_extensions import Unpack

#: As in src/cli/stream/spark/build.ts.
_ROWS_PER_PARTITION = 2**32
_BLOCK_BYTES = 4 << 20

#: A shard's number and the number of a row. They name the block of lines that starts with that row.
_BlockKey = tuple[int, int]


class BuildResult(NamedTuple):
    """How many entries a dictionary has, and the size of its files."""

    size: int
    bytes: int


def build(
    entries: "RDD[Any] | DataFrame", path: StrPath, *, shards: int, **options: "Unpack[BuildOptions]"
) -> BuildResult:
    """Build the dictionary at ``path`` on the driver's machine. It appears there whole or not at all.

    An entry is a key, a ``(key, value)`` pair, or a dict or row with ``key`` and perhaps ``value``, ``weight`` and
    ``to``. A key of several parts is a list, a tuple or a row. The options are those of the library's ``build``, in
    snake case. Each shard must fit in ``spark.driver.maxResultSize``.
    """
    rdd = with_instants(entries).rdd if isinstance(entries, DataFrame) else entries
    target = os.fspath(Path(path).absolute())
    settings = to_json(options, BuildOptions.__annotations__, shards=shards)

    # It refuses wrong options, or a target that is in the way, before the cluster does any work.
    with Child([*stream_command(rdd.context, driver=True), "publish", target, settings]) as publisher:
        replies = publisher.lines()
        files = json.loads(next(replies))
        try:
            _fetch(_build_shards(rdd, shards, target, settings), files)
        except BaseException:
            publisher.write([])
            list(replies)
            raise
        publisher.write([b"publish"])
        [totals] = replies
        return BuildResult(**loads(totals))


def _build_shards(entries: "RDD[Any]", shards: int, target: str, settings: str) -> "RDD[tuple[int, bytes]]":
    """The number of each shard, with each piece of its file."""
    command = stream_command(entries.context)

    def route(index: int, partition: Iterable[Any]) -> Iterator[tuple[_BlockKey, bytes]]:
        # A key's shard depends on its folded form, and only the addon may fold.
        routed = ask([*command, "route", target, settings], map(_fields_of, partition), lambda fields: fields[0])
        blocks: defaultdict[int, list[bytes]] = defaultdict(list)
        first = index * _ROWS_PER_PARTITION + 1
        held = 0
        for row, (fields, shard) in enumerate(routed, first):
            line = dumps([row, *fields])
            blocks[int(shard)].append(line)
            held += len(line)
            if held >= _BLOCK_BYTES:
                yield from _drain(blocks, first)
                first, held = row + 1, 0
        yield from _drain(blocks, first)

    def compile_shard(shard: int, blocks: Iterable[tuple[_BlockKey, bytes]]) -> Iterator[tuple[int, bytes]]:
        with TemporaryDirectory(prefix="lookaside-") as folder:
            file = Path(folder, f"shard-{shard}")
            list(pipe([*command, "shard", str(file), settings], (lines for _, lines in blocks)))
            with file.open("rb") as built:
                while piece := built.read(_BLOCK_BYTES):
                    yield shard, piece

    # Sorting the blocks restores the input's order, on which `duplicates` depends.
    blocks = entries.mapPartitionsWithIndex(route)
    ordered = blocks.repartitionAndSortWithinPartitions(shards, lambda key: key[0], keyfunc=lambda key: key[1])  # type: ignore[type-var]
    return ordered.mapPartitionsWithIndex(compile_shard)


def _drain(blocks: dict[int, list[bytes]], first: int) -> Iterator[tuple[_BlockKey, bytes]]:
    while blocks:
        shard, lines = blocks.popitem()
        yield (shard, first), b"\n".join(lines)


def _fetch(pieces: "RDD[tuple[int, bytes]]", files: list[str]) -> None:
    pieces.persist(StorageLevel.DISK_ONLY)
    try:
        # This builds all the shards at once. The iterator would build them one after another.
        pieces.count()
        for shard, piece in pieces.toLocalIterator():
            with Path(files[shard]).open("ab") as file:
                file.write(piece)
        for name in files:
            with Path(name).open("ab") as file:
                os.fsync(file.fileno())
    finally:
        pieces.unpersist()


def _fields_of(entry: object) -> tuple[object, object, object, object]:
    """An entry's key, value, weight and end."""
    if isinstance(entry, str | bytes | bytearray):
        return entry, True, 0, None
    fields = entry.asDict() if isinstance(entry, Row) else entry
    if isinstance(fields, Mapping) and "key" in fields:
        return _as_key(fields["key"]), fields.get("value", True), fields.get("weight") or 0, _as_key(fields.get("to"))
    if isinstance(entry, tuple | list) and len(entry) == 2:
        return _as_key(entry[0]), entry[1], 0, None
    raise TypeError(f"{entry!r:.80} is no entry. Give a key, (key, value), or the fields key, value and weight.")


def _as_key(key: object) -> object:
    """As text, a day stays a whole day."""
    if isinstance(key, date) and not isinstance(key, datetime):
        return key.isoformat()
    if isinstance(key, tuple | list) and EPOCH_MICROSECONDS not in getattr(key, "__fields__", ()):
        return [_as_key(part) for part in key]
    return for_key(key)
