"""A lookup that tasks can make. What it means is left to the command."""

import json
from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

from pyspark import SparkContext
from pyspark.sql.pandas.utils import require_minimum_pyarrow_version

from ._options import LookupOptions, to_json
from ._pipe import pipe, stream_command
from ._shipping import Shipped, StrPath, ship

#: As in src/cli/stream/spark/lookup.ts.
Form = Literal["tagged", "columns", "array-columns"]


@dataclass(frozen=True)
class Description:
    """What an executor says of a lookup."""

    #: The names under which a record may have the fields of the key, or what holds them.
    roots: list[str]
    #: The names that are added: the value's, then those of the details.
    names: list[str]
    detail_types: list[str]
    #: Whether a DataFrame's keys are arrays, and so what is added too.
    lists: bool
    #: How many records it wants to learn a model from; 0 if it needs none.
    sample_size: int
    has_pyarrow: bool


@dataclass(frozen=True)
class Lookup:
    """All that a task needs to make a lookup."""

    description: Description
    stream: list[str]
    dictionary: Shipped
    name: str
    options: str

    @contextmanager
    def command(self, form: Form) -> Iterator[list[str]]:
        """Inside a task, the command that answers each record with a line."""
        with self._command("lookup") as command:
            yield [*command, "--form", form]

    def learn(self, context: SparkContext, sample: list[bytes]) -> "Lookup":
        """The same lookup with the model that one task learns from these records."""

        def task(lines: Iterable[bytes]) -> list[bytes]:
            with self._command("learn") as command:
                return list(pipe(command, lines))

        [model] = context.parallelize(sample, 1).mapPartitions(task).collect()
        return replace(self, options=json.dumps({**json.loads(self.options), "model": json.loads(model)}))

    @contextmanager
    def _command(self, name: str) -> Iterator[list[str]]:
        with TemporaryDirectory(prefix="lookaside-") as folder:
            yield [*self.stream, name, self.dictionary.link(folder, self.name), self.options]


def prepare_lookup(
    context: SparkContext,
    dictionary: StrPath,
    on: str | Sequence[str],
    options: LookupOptions,
    schema: str | None = None,
) -> Lookup:
    """Check the options, and ship the dictionary. ``schema`` is that of a DataFrame, as JSON."""
    path = Path(dictionary)
    model = options.get("model")
    if isinstance(model, str | PathLike) and model != "none":
        model = json.loads(Path(model).read_text(encoding="utf-8"))
    settings = to_json(options, LookupOptions.__annotations__, on=on, as_=options.get("as_") or path.stem, model=model)
    name = path.name.removesuffix(".spi").removesuffix(".spl")
    description = _describe(context, settings, schema)
    return Lookup(description, stream_command(context), ship(context, dictionary), name, settings)


def check_free(names: Sequence[str], taken: Container[str]) -> None:
    """Refuse to add a name that the input has."""
    for name in names:
        if name in taken:
            raise ValueError(f"The input already has a field {name!r}. Choose another name with as_.")


@lru_cache
def _describe(context: SparkContext, options: str, schema: str | None) -> Description:
    """Runs one task: the driver need not have the command, and may have a pyarrow that the executors lack."""
    command = [*stream_command(context), "describe", options]

    def task(_: object) -> tuple[bytes, bool]:
        [answer] = pipe(command, [schema.encode()] if schema else [])
        return answer, schema is not None and has_pyarrow()

    [(answer, found)] = context.parallelize([None], 1).map(task).collect()
    fields = json.loads(answer)
    if "problem" in fields:
        raise ValueError(fields["problem"])
    return Description(**fields, has_pyarrow=found)


def has_pyarrow() -> bool:
    """Whether this process has a pyarrow that Spark accepts."""
    try:
        require_minimum_pyarrow_version()
    except (ImportError, RuntimeError):
        return False
    return True
