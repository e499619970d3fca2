"""Compiles a dictionary with PyPI's keyvi, and prints what keyvi answers from it. The job is JSON on standard input."""

import json
import sys

from keyvi import compiler
from keyvi.dictionary import Dictionary


def compile_to(path: str, job: dict, entries: list) -> None:
    arguments = [job["attributes"]] if "attributes" in job else []
    parameters = {"memory_limit_mb": "32", **job.get("parameters", {})}
    builder = getattr(compiler, f"{job['type']}DictionaryCompiler")(*arguments, parameters)
    for entry in entries:
        if job["type"] == "FloatVector":
            entry = [entry[0], [float(number) for number in entry[1]]]
        builder.add(*entry)
    if "manifest" in job:
        builder.set_manifest(job["manifest"])
    builder.compile()
    builder.write_to_file(path)


def compile_in_halves(path: str, job: dict) -> None:
    merger = getattr(compiler, f"{job['type']}DictionaryMerger")({"memory_limit_mb": "32"})
    for half in (0, 1):
        compile_to(f"{path}.{half}", job, job["entries"][half::2])
        merger.add(f"{path}.{half}")
    merger.merge(path)


def answer(path: str, job: dict) -> object:
    dictionary = Dictionary(path)

    def value_of(match):
        # keyvi's `value` fails on a vector, and would parse a string that looks like JSON.
        if job["type"] == "FloatVector":
            return json.loads(f"[{match.value_as_string()}]")
        return match.value_as_string() if job["type"] == "String" else match.value

    return {
        "entries": [[key, value_of(dictionary[key])] for key in dictionary.keys()],
        "found": [[value_of(dictionary[key])] if key in dictionary else [] for key in job["keys"]],
        "fuzzy": [
            [[match.matched_string, match.score] for match in dictionary.match_fuzzy(*query)] for query in job["fuzzy"]
        ],
    }


def main(path: str) -> None:
    job = json.load(sys.stdin.buffer)
    if job.get("merged"):
        compile_in_halves(path, job)
    else:
        compile_to(path, job, job["entries"])
    print(json.dumps(answer(path, job) if "keys" in job else None))


main(sys.argv[1])
