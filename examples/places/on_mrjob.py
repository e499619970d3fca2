"""Runs count-places.js with mrjob, whose steps are those of Hadoop Streaming.

python examples/places/on_mrjob.py -r local --no-conf --files places.dict#places examples/places/texts.txt
"""

from typing import ClassVar

from mrjob.job import MRJob
from mrjob.step import MRStep


class CountPlaces(MRJob):  # type: ignore[misc]
    """Both phases are commands, so no record passes through Python."""

    FILES: ClassVar = ["count-places.js"]

    def steps(self) -> list[MRStep]:
        """The job's one step."""
        return [
            MRStep(
                mapper_cmd="lookaside stream map count-places.js",
                reducer_cmd="lookaside stream reduce count-places.js",
            )
        ]


if __name__ == "__main__":
    CountPlaces.run()
