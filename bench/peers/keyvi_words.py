"""Runs PyPI's keyvi on a word list or on JSON values, and prints the result as JSON."""

import json
import sys
import time

from keyvi.compiler import JsonDictionaryCompiler, KeyOnlyDictionaryCompiler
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


def build_json(entries_path: str, output: str, asked_path: str) -> object:
    compiler = JsonDictionaryCompiler()
    with open(entries_path, encoding="utf-8") as file:
        for line in file:
            key, value = json.loads(line)
            compiler.add(key, json.dumps(value))
    compiler.compile()
    compiler.write_to_file(output)
    dictionary = Dictionary(output)
    with open(asked_path, encoding="utf-8") as file:
        return [dictionary[key].value for key in json.load(file)]


def fuzzy(path: str, queries_path: str, edits: str) -> object:
    dictionary = Dictionary(path)
    queries = lines(queries_path)
    start = time.perf_counter()
    found = [[match.matched_string for match in dictionary.match_fuzzy(query, int(edits), 0)] for query in queries]
    return {"seconds": time.perf_counter() - start, "found": found}


print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
