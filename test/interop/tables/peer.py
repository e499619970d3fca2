"""Writes tables as pandas, Polars, DuckDB and pyarrow do, and checks what became of them. Usage: peer.py COMMAND ARG..."""

import datetime as dt
import json
import sys
import uuid
import zipfile
from decimal import Decimal

import duckdb
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import xlsxwriter

ROWS = 3000
TOWNS = ["Oslo", "Rome", None, "Łódź", "Osla"]


def cycled(values):
    return [values[row % len(values)] for row in range(ROWS)]


def arrow_table():
    moment = dt.datetime(2025, 10, 26, 0, 30, 0, 123456)
    point = pa.struct([("x", pa.float32()), ("at", pa.time32("ms"))])
    columns = {
        "town": (pa.string(), TOWNS),
        "tiny": (pa.int8(), [-128, None, 127]),
        "huge": (pa.uint64(), [2**64 - 1, 0]),
        "single": (pa.float32(), [1.1, None, float("inf")]),
        "flag": (pa.bool_(), [True, None, False]),
        "price": (pa.decimal128(38, 2), [Decimal("123456789012345678901234.56"), Decimal("-0.05"), None]),
        "day": (pa.date32(), [dt.date(1, 1, 1), dt.date(9999, 12, 31)]),
        "local": (pa.timestamp("ns"), [moment, None]),
        "zoned": (pa.timestamp("us", "Europe/Warsaw"), [moment, None]),
        "clock": (pa.time64("us"), [dt.time(1, 2, 3), None]),
        "took": (pa.duration("ms"), [dt.timedelta(days=2, seconds=1.5), None]),
        "raw": (pa.binary(), [b"\xff\x00", b"", None]),
        "kind": (pa.dictionary(pa.int32(), pa.string()), ["a", "b", None]),
        "lists": (pa.list_(pa.list_(pa.duration("s"))), [[[60, None], [], None], [], None]),
        "points": (pa.list_(point), [[{"x": 0.1, "at": dt.time(12)}, None], None]),
        "map": (pa.map_(pa.string(), pa.list_(pa.int32())), [[("__proto__", [1]), ("b", None)], [], None]),
    }
    return pa.table({"id": range(ROWS), **{name: pa.array(cycled(v), kind) for name, (kind, v) in columns.items()}})


def write_parquet(folder):
    table = arrow_table()
    pq.write_table(table, f"{folder}/pyarrow.parquet", row_group_size=700, data_page_size=256)
    pq.write_table(
        table, f"{folder}/pyarrow-v2.parquet", data_page_version="2.0", use_dictionary=False, compression="zstd"
    )
    deltas = {"id": "DELTA_BINARY_PACKED", "town": "DELTA_BYTE_ARRAY", "raw": "DELTA_LENGTH_BYTE_ARRAY"}
    encodings = {**deltas, "single": "BYTE_STREAM_SPLIT", "price": "DELTA_BYTE_ARRAY"}
    rare = {"use_dictionary": False, "column_encoding": encodings, "write_page_checksum": True}
    pq.write_table(table, f"{folder}/pyarrow-lz4.parquet", compression="lz4", **rare)
    frame = table.drop_columns(["day", "lists", "points", "map"]).to_pandas().iloc[::-1]
    frame["size"] = pd.Categorical(cycled(["large", "small"]), ["small", "unused", "large"], ordered=True)
    frame.set_axis([row * row for row in range(ROWS)]).to_parquet(f"{folder}/pandas.parquet")
    polars = pl.from_arrow(table.drop_columns(["map"]))
    polars.with_columns(level=pl.Series(cycled(["low", "high"]), dtype=pl.Enum(["low", "high"]))).write_parquet(
        f"{folder}/polars.parquet", row_group_size=1000
    )
    duckdb.register("source", table.drop_columns(["took", "lists"]))
    own = f"interval 3 day as wait, 'infinity'::date as never, '{uuid.UUID(int=7)}'::uuid as uid, '[1]'::json as doc"
    duckdb.sql(f"copy (select *, {own} from source) to '{folder}/duckdb.parquet' (row_group_size 2048)")


def write_folders(folder):
    table = pa.table({"name": ["a", "b", "c"], "year": [2024, 2025, 2025], "cc": ["P L/=", "NO", None]})
    table.to_pandas().to_parquet(f"{folder}/pandas", partition_cols=["year", "cc"])
    pl.from_arrow(table).write_parquet(f"{folder}/polars", partition_by=["year", "cc"])
    duckdb.register("source", table)
    for kind in ["parquet", "csv"]:
        duckdb.sql(f"copy source to '{folder}/duckdb-{kind}' (format {kind}, partition_by (year, cc))")


def write_workbooks(folder):
    rows = [["id", "name", "since", "share"], ["007", "Łódź & <co>", dt.date(2024, 1, 31), 0.1 + 0.2]]
    rows.append([8, "two\nlines", dt.datetime(2024, 1, 31, 12, 34, 56), None])
    book = openpyxl.Workbook()
    for row in [["Staff"], [], *rows]:
        book.active.append(row)
    book.save(f"{folder}/openpyxl.xlsx")
    with xlsxwriter.Workbook(
        f"{folder}/xlsxwriter.xlsx", {"date_1904": True, "default_date_format": "d.m.yyyy"}
    ) as other:
        sheet = other.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number + 1, 1, row)
    pd.DataFrame(rows[1:], columns=rows[0]).to_excel(f"{folder}/pandas.xlsx", index=False)


def pack(path):
    with open(path, "rb") as plain:
        data = plain.read()
    with pa.output_stream(f"{path}.zst") as stream:
        stream.write(data)
    with zipfile.ZipFile(f"{path}.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        with archive.open("table.txt", "w", force_zip64=True) as entry:
            entry.write(data)


def compare(before, after):
    """Prints the added columns, once both readers find each row's own columns as they were."""
    old, new = pq.read_table(before), pq.read_table(after)
    places = {row: place for place, row in enumerate(old["id"].to_pylist())}
    expected = old.take([places[row] for row in new["id"].to_pylist()])
    for field in old.schema:
        assert new.schema.field(field.name).type == field.type, (field, new.schema.field(field.name))
        plain = field.type.value_type if pa.types.is_dictionary(field.type) else field.type
        if pa.types.is_dictionary(field.type) and field.type.ordered:
            assert new[field.name].chunk(0).dictionary == old[field.name].chunk(0).dictionary, field
        assert new[field.name].cast(plain).equals(expected[field.name].cast(plain)), field
    old_rows, new_rows = (duckdb.read_parquet(path) for path in (before, after))
    names = ", ".join(f'"{name}"' for name in old_rows.columns)
    assert new_rows.select(names).types == old_rows.types
    strange = duckdb.sql(f"select {names} from new_rows except select {names} from old_rows")
    assert strange.fetchall() == []
    assert len(pd.read_parquet(after, columns=["id"])) == len(new_rows.select("id").fetchall()) == new.num_rows
    print(json.dumps(new.select(["town", *new.column_names[old.num_columns :]]).to_pylist()))


def read(path):
    rows = pq.read_table(path).to_pylist()
    assert rows == duckdb.read_parquet(path).to_arrow_table().to_pylist() == pl.read_parquet(path).to_dicts()
    print(json.dumps(rows))


def read_together(*paths):
    """Prints the types of the fields of `x` and their texts, as DuckDB reads files of one schema."""
    assert len({pq.read_schema(path) for path in paths}) == 1
    duckdb.sql("set timezone = 'UTC'")
    rows = duckdb.read_parquet(list(paths)).select("x.*")
    print(json.dumps([list(map(str, rows.types)), *rows.select("columns(*)::varchar").fetchall()]))


globals()[sys.argv[1]](*sys.argv[2:])
