"""Runs the module that ``mapReduce`` takes, with Spark's shuffle between its phases."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from zlib import crc32

from pyspark import RDD

from ._pipe import pipe, stream_command
from ._shipping import StrPath, ship
from ._tagged import dumps, loads


def map_reduce(
    records: "RDD[Any]",
    module: StrPath,
    *,
    dictionaries: Mapping[str, StrPath] | None = None,
    files: Sequence[StrPath] = (),
    partitions: int | None = None,
) -> "RDD[tuple[str | bytes, Any]]":
    """Give each record to the ``map`` of the JavaScript ``module``, and each key's values to its ``reduce``.

    The module finds ``dictionaries`` with ``loader.get(name)``. ``files`` are small ones that it imports or reads,
    from its own folder or below. ``partitions`` is the number of reduce tasks; by default, that of the records.
    """
    command = stream_command(records.context)
    shipped = {name: ship(records.context, path) for name, path in (dictionaries or {}).items()}
    main = Path(module).absolute()
    sources = {Path(file).absolute().relative_to(main.parent): Path(file).read_bytes() for file in (main, *files)}

    def run(phase: list[str], lines: Iterable[bytes]) -> Iterator[bytes]:
        with TemporaryDirectory(prefix="lookaside-") as folder:
            for name, dictionary in shipped.items():
                dictionary.link(folder, name)
            for file, source in sources.items():
                Path(folder, file).parent.mkdir(parents=True, exist_ok=True)
                Path(folder, file).write_bytes(source)
            yield from pipe([*command, *phase, str(Path(folder, main.name))], lines, folder)

    def map_task(partition: Iterable[Any]) -> Iterator[tuple[bytes, bytes]]:
        return map(_split, run(["map", "--json"], map(dumps, partition)))

    def reduce_task(partition: Iterable[tuple[bytes, bytes]]) -> Iterator[tuple[str | bytes, Any]]:
        for key, value in map(_split, run(["reduce"], map(b"\t".join, partition))):
            yield loads(key) if key.startswith((b'"', b"{")) else key.decode(), loads(value)

    return (
        records.mapPartitions(map_task)
        .repartitionAndSortWithinPartitions(partitions or max(records.getNumPartitions(), 1), crc32, keyfunc=bytes)  # type: ignore[type-var]
        .mapPartitions(reduce_task)
    )


def _split(line: bytes) -> tuple[bytes, bytes]:
    key, _, value = line.partition(b"\t")
    return key, value
