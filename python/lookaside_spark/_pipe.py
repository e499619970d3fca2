"""Runs ``lookaside stream`` over a partition.

``RDD.pipe`` would not do. It empties the environment, leaves the command's message out of the error, and fixes the
arguments on the driver, which cannot know where a task will find its files.
"""

import os
import shlex
import subprocess
import sys
import tempfile
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from subprocess import PIPE
from typing import IO, TypeVar, cast

from pyspark import SparkContext

from ._tagged import dumps

T = TypeVar("T")

_MESSAGE_BYTES = 4000


class LookasideError(RuntimeError):
    """The ``lookaside`` command failed. The message ends with what it said."""


def stream_command(context: SparkContext, *, driver: bool = False) -> list[str]:
    """The start of every command line, for the executors or for the driver."""
    conf = context.getConf()
    own = conf.get("spark.lookaside.driver.command") if driver else None
    return [*shlex.split(own or conf.get("spark.lookaside.command") or "lookaside"), "stream"]


class Child:
    """A running command. Leaving its ``with`` ends it."""

    def __init__(self, command: Sequence[str], search_path: str | None = None) -> None:
        env = dict(os.environ)
        if search_path is not None:
            env["LOOKASIDE_PATH"] = os.pathsep.join([search_path, env.get("LOOKASIDE_PATH", "")])
        self._name = shlex.join(command)
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (closed in __exit__)
        try:
            self._process = subprocess.Popen(command, stdin=PIPE, stdout=PIPE, stderr=self._log, env=env)
        except OSError as error:
            self._log.close()
            remedy = "Install Node.js and Lookaside on every machine, or set spark.lookaside.command."
            raise LookasideError(f"Cannot run {command[0]}: {error.strerror}. {remedy}") from error
        self._stdin = cast(IO[bytes], self._process.stdin)
        self._stdout = cast(IO[bytes], self._process.stdout)

    def __enter__(self) -> "Child":
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()
        self._process.wait()
        self._stdout.close()
        with suppress(BrokenPipeError):
            self._stdin.close()
        # What a module logs belongs in the executor's log.
        self._log.seek(0)
        sys.stderr.writelines(line.decode(errors="replace") for line in self._log)
        self._log.close()

    def write(self, lines: Iterable[bytes]) -> None:
        """Give it all its input. If it has stopped listening, ``lines`` will tell why."""
        try:
            for line in lines:
                try:
                    self._stdin.write(line + b"\n")
                except BrokenPipeError:
                    return
        except BaseException:
            # It must not take half of its input for the whole.
            self.kill()
            raise
        finally:
            with suppress(BrokenPipeError):
                self._stdin.close()

    def exchange(self, line: bytes) -> bytes:
        """Give it one line, and wait for its answer."""
        with suppress(BrokenPipeError):
            self._stdin.write(line + b"\n")
            self._stdin.flush()
        for answer in self.lines():
            return answer
        raise LookasideError(f"{self._name} ended without answering every row.")

    def lines(self) -> Iterator[bytes]:
        """Its output. Raises ``LookasideError`` at the end unless it succeeded."""
        for line in self._stdout:
            # A process that is killed may leave half a line.
            if line.endswith(b"\n"):
                yield line[:-1]
        status = self._process.wait()
        if status != 0:
            self._log.seek(max(0, self._log.seek(0, os.SEEK_END) - _MESSAGE_BYTES))
            ending = f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"
            raise LookasideError(f"{self._name} {ending}.\n{self._log.read().decode(errors='replace')}")

    def kill(self) -> None:
        """End it, if it still runs."""
        self._process.kill()


def pipe(command: Sequence[str], lines: Iterable[bytes], search_path: str | None = None) -> Iterator[bytes]:
    """The output of ``command`` for these lines. A failure on either side is raised, so that the task fails."""
    with ThreadPoolExecutor(1) as feeder, Child(command, search_path) as child:
        feeding = feeder.submit(child.write, lines)
        try:
            yield from child.lines()
        except LookasideError:
            # If the input failed, that is why the command was killed.
            feeding.result()
            raise
        feeding.result()


def ask(command: Sequence[str], items: Iterable[T], key_of: Callable[[T], object]) -> Iterator[tuple[T, bytes]]:
    """Each item with the line that ``command`` answers to its key. The items themselves never leave Python."""
    waiting: deque[T] = deque()

    def questions() -> Iterator[bytes]:
        for item in items:
            waiting.append(item)
            yield dumps(key_of(item))

    for answer in pipe(command, questions()):
        yield waiting.popleft(), answer
    if waiting:
        raise LookasideError(f"{shlex.join(command)} ended without answering every row.")
