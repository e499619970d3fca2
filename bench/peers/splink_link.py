"""Links rows.csv to register.csv with Splink, as its tutorial does: compare, block, train without labels, predict.

Takes the two files, the one to write, and the plan as JSON. Writes each row's likeliest entity and its probability.
"""

import json
import sys

import duckdb
import splink.comparison_library as compare
from splink import DuckDBAPI, Linker, SettingsCreator, block_on

register, rows, output, plan = *sys.argv[1:4], json.loads(sys.argv[4])


def comparison(column: str) -> object:
    if column in plan["names"]:
        return compare.NameComparison(column)
    if column in plan["exact"]:
        return compare.ExactMatch(column)
    return compare.DamerauLevenshteinAtThresholds(column, [1, 2]).configure(term_frequency_adjustments=True)


connection = duckdb.connect()
api = DuckDBAPI(connection)
tables = []
for name, path in [("a", register), ("b", rows)]:
    select = "SELECT row_number() OVER () AS unique_id, * FROM read_csv(?, header = true, all_varchar = true)"
    connection.execute(f"CREATE TABLE {name} AS {select}", [path])
    tables.append(api.register(name, dataset_display_name=name))

blocks = [block_on(*columns) for columns in plan["blocks"]]
training = [block_on(*columns) for columns in plan["training"]]
settings = SettingsCreator(
    link_type="link_only",
    comparisons=[comparison(column) for column in plan["columns"]],
    blocking_rules_to_generate_predictions=blocks,
    additional_columns_to_retain=["entity"],
)
linker = Linker(tables, settings, log_level="ERROR")
linker.training.estimate_probability_two_random_records_match([block_on(*each) for each in plan["certain"]], recall=0.7)
linker.training.estimate_u_using_random_sampling(max_pairs=1e6, seed=1)
for rule in training:
    linker.training.estimate_parameters_using_expectation_maximisation(rule, estimate_without_term_frequencies=True)
pairs = linker.inference.predict(threshold_match_probability=0.5).physical_name
connection.sql(
    f"""SELECT any_value(entity_r) AS entity, arg_max(entity_l, match_weight) AS found_entity,
               max(match_probability) AS found_confidence
        FROM {pairs} GROUP BY unique_id_r"""
).write_csv(output)
