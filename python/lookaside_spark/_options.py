"""The options that pass through to the library, which checks them and has their defaults."""

import re
from collections.abc import Container, Mapping, Sequence
from os import PathLike
from typing import Literal, TypedDict

from ._tagged import dumps


class LookupOptions(TypedDict, total=False):
    """The fields of a lookup, as a pool's ``enrich`` takes them."""

    as_: str | None
    match: Literal["exact", "fuzzy", "prefix", "similar", "link"]
    max_edits: int | Literal["auto"]
    min_score: float
    min_confidence: float
    #: A model, the path of one on the driver, or ``"none"``. By default it is learnt from a sample of the input.
    model: Mapping[str, object] | str | PathLike[str]
    explain: bool
    fields: Sequence[str]
    default: object
    keep: Literal["all", "matched", "missed"]
    ties: Literal["first", "miss"]
    limit: int | float
    respell: bool


class BuildOptions(TypedDict, total=False):
    """The options of the library's ``build``."""

    kind: Literal["fst", "hash", "sparkey"]
    duplicates: Literal["error", "first", "last", "collect"]
    fold: Sequence[Literal["case", "accents", "spacing", "width", "script", "punctuation", "zeros"]]
    ranges: Literal["ip", "number", "date"]
    hash_index: bool
    suffix_index: bool
    word_index: bool
    link: bool
    synonyms: Sequence[Literal["companies", "addresses", "people"] | Sequence[str]]
    compress: bool
    memory_bytes: int
    tmp_dir: str
    metadata: object


def to_json(options: Mapping[str, object], known: Container[str], **required: object) -> str:
    """The options under the library's names, as tagged JSON. ``None`` stands for the default."""
    for name in options:
        if name not in known:
            raise TypeError(f"There is no option {name!r}.")
    given = {**options, **required}
    return dumps({_camel_case(name): value for name, value in given.items() if value is not None}).decode()


def _camel_case(name: str) -> str:
    return re.sub("_(.?)", lambda found: found[1].upper(), name)
