"""Times PyPI's keyvi on a word list, and prints the result as JSON."""

import json
import sys
import time

from keyvi.compiler import KeyOnlyDictionaryCompiler
from keyvi.dictionary import Dictionary


def lines(path: str) -> list[str]:
    with open(path, encoding="utf-8") as file:
        return file.read().splitlines()


def build(words_path: str, output: str) -> object:
    words = lines(words_path)
    start = time.perf_counter()
    compiler = KeyOnlyDictionaryCompiler()
    for word in words:
        compiler.add(word)
    compiler.compile()
    compiler.write_to_file(output)
    return {"seconds": time.perf_counter() - start}


def fuzzy(path: str, queries_path: str, edits: str) -> object:
    dictionary = Dictionary(path)
    queries = lines(queries_path)
    start = time.perf_counter()
    found = [[match.matched_string for match in dictionary.match_fuzzy(query, int(edits), 0)] for query in queries]
    return {"seconds": time.perf_counter() - start, "found": found}


print(json.dumps(build(*sys.argv[2:]) if sys.argv[1] == "build" else fuzzy(*sys.argv[2:])))
