"""The headline sentences of whichever analysis was run, for Summary and for the front ends."""

from collections.abc import Iterator

from citrus_excel.report import stress_words
from citrus_excel.results import Results


def analysis_findings(results: Results) -> Iterator[str]:
    if results.stress:
        yield from stress_words.findings(results.stress)
