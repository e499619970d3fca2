"""Turns a column of records into a column of the command's answers. Spark keeps all other columns in the JVM."""

import weakref
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import islice

from pyspark.sql import Column, functions

from ._lookup import Form, Lookup, has_pyarrow
from ._pipe import Child, pipe

_ANSWERS_PER_BATCH = 4096


def answers_to(records: Column, lookup: Lookup, form: Form) -> Column:
    """The answer to each record. It goes in batches where all the machines can: with pyarrow, from Spark 4.1."""
    if hasattr(functions, "arrow_udf") and lookup.description.has_pyarrow and has_pyarrow():
        return _in_batches(records, lookup, form)
    return functions.udf(_RowByRow(lookup, form), "string", useArrow=False)(records)


def _in_batches(records: Column, lookup: Lookup, form: Form) -> Column:
    import pyarrow

    def lookaside(batches: Iterator[pyarrow.Array]) -> Iterator[pyarrow.Array]:
        with lookup.command(form) as command:
            lines = pipe(command, ("\n".join(batch.to_pylist()).encode() for batch in batches if len(batch)))
            while some := list(islice(lines, _ANSWERS_PER_BATCH)):
                yield pyarrow.array(some, pyarrow.string())

    answers: Column = functions.arrow_udf(lookaside, "string")(records)  # type: ignore[attr-defined]
    return answers


class _RowByRow:
    """A plain UDF hears of no partition's start or end. But each task gets its own copy, and drops it when it ends."""

    def __init__(self, lookup: Lookup, form: Form) -> None:
        self._lookup = lookup
        self._form = form
        self._child: Child | None = None

    def __call__(self, record: str) -> str:
        if self._child is None:
            resources = ExitStack()
            weakref.finalize(self, resources.close)
            self._child = resources.enter_context(Child(resources.enter_context(self._lookup.command(self._form))))
        return self._child.exchange(record.encode()).decode()
