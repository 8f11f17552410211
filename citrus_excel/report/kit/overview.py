"""A sheet that opens with findings and a chart, and has its long table below them.

That table's header keeps its row whatever is above it, so that users' formulas find it after every solve.
"""

from collections.abc import Iterable, Mapping, Sequence

from citrus_excel.chain.text.language import say
from citrus_excel.report.kit.layout import BULLET, Page

# The long table's header row: under an overview in one part, and under one in two parts.
SHORT, TALL = 26, 34
MOST_CHARTED = 10
CHART_WIDTH = 720
_FINDINGS_ROW, _FINDINGS_LINES = 4, 7


def add_findings(page: Page, findings: Iterable[str]) -> None:
    page.skip_to(_FINDINGS_ROW)
    page.text(findings, bullet=BULLET, most_lines=_FINDINGS_LINES)


def rows_left(page_row: int, header: int) -> int:
    """The room for a chart that starts at `page_row`, above the long table's heading."""
    return header - 2 - page_row


def start_detail(page: Page, title: str, header: int) -> None:
    page.skip_to(header - 2)
    page.heading(title)


def folded(sizes: Mapping[str, float], most: int) -> dict[str, Sequence[str]]:
    """Groups names into at most `most` rows, largest first. The last row takes all that would not fit."""
    names = sorted(sizes, key=lambda name: -sizes[name])
    if len(names) <= most:
        return {name: [name] for name in names}
    others = say("{count} others", count=len(names) - most + 1)
    return {**{name: [name] for name in names[: most - 1]}, others: names[most - 1 :]}
