"""Gets dictionaries onto the executors, once for each of them."""

import atexit
import hashlib
import os
import shutil
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlparse

from pyspark import SparkContext, SparkFiles

StrPath = str | os.PathLike[str]


@dataclass(frozen=True)
class Shipped:
    """A dictionary that tasks can find."""

    #: For each of its files: what follows the dictionary's name in its path, and what Spark knows it by.
    files: dict[str, str]

    def link(self, folder: str, name: str) -> str:
        """Inside a task, make it appear in ``folder`` as ``name``, and return its path."""
        for ending, known_as in self.files.items():
            link = Path(folder, name + ending)
            link.parent.mkdir(parents=True, exist_ok=True)
            # Only a task knows where its executor keeps files. An absolute path comes back as it is.
            link.symlink_to(SparkFiles.get(known_as))
        return str(Path(folder, name))


def ship(context: SparkContext, dictionary: StrPath) -> Shipped:
    """Add a dictionary's files to the job, unless they have been. A ``local:`` URI says that every machine has them."""
    uri = urlparse(os.fspath(dictionary))
    if uri.scheme == "local":
        return Shipped({"": unquote(uri.path)})
    if uri.scheme not in ("", "file"):
        context.addFile(os.fspath(dictionary), recursive=True)
        return Shipped({"": Path(uri.path).name})
    path = Path(unquote(uri.path) if uri.scheme else dictionary).absolute()
    return Shipped({ending: _add_file(context, file) for ending, file in _files_of(path).items()})


def _files_of(path: Path) -> dict[str, Path]:
    # Spark ships no local directory to a cluster, so shards go one by one.
    if path.is_dir():
        return {f"/{file.name}": file for file in path.iterdir() if not file.name.startswith(".")}
    base = str(path).removesuffix(".spi").removesuffix(".spl")
    if Path(f"{base}.spi").is_file() and (base != str(path) or not path.exists()):
        return {ending: Path(base + ending) for ending in (".spi", ".spl")}
    return {"": path}


def _add_file(context: SparkContext, file: Path) -> str:
    """Spark knows a file by its base name, and keeps the first of each name. So each version gets its own."""
    status = file.stat()
    version = (context.applicationId, status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns)
    link = _links() / f"lookaside-{hashlib.sha256(repr(version).encode()).hexdigest()[:16]}"
    if not link.exists():
        try:
            # Executors fetch it when they start, and by then a new build may have taken its place.
            link.hardlink_to(file.resolve())
        except OSError:
            link.symlink_to(file)
        # Given a plain path, Spark would follow a symbolic link, and take the name of its target.
        context.addFile(link.as_uri())
    return link.name


@cache
def _links() -> Path:
    folder = tempfile.mkdtemp(prefix="lookaside-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)
