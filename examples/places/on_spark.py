"""Runs count-places.js on Spark.

PYTHONPATH=python spark-submit examples/places/on_spark.py places.dict examples/places/texts.txt
"""

import sys
from pathlib import Path

from lookaside_spark import map_reduce
from pyspark import SparkContext

places, texts = sys.argv[1:]
module = Path(__file__).with_name("count-places.js")

with SparkContext(appName="count-places") as context:
    for place, count in map_reduce(context.textFile(texts), module, dictionaries={"places": places}).collect():
        print(place, count, sep="\t")
