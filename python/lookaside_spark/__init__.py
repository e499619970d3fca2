"""Use and build Lookaside dictionaries from PySpark.

Each function pipes partitions through the ``lookaside`` command on the executors. If that is not on their ``PATH``,
set ``spark.lookaside.command``, and ``spark.lookaside.driver.command`` where the driver needs another.
"""

import sys

from pyspark import cloudpickle

from ._build import BuildResult, build
from ._enrich import enrich, enrich_dataframe
from ._map_reduce import map_reduce
from ._pipe import LookasideError

__all__ = ["BuildResult", "LookasideError", "build", "enrich", "enrich_dataframe", "map_reduce"]

# The code travels inside the tasks, so the executors need not have this package.
cloudpickle.register_pickle_by_value(sys.modules[__name__])  # type: ignore[no-untyped-call]
