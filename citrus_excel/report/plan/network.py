"""The base plan drawn as a whole, and period by period."""

from collections.abc import Sequence
from itertools import groupby

from citrus_excel.chain.text.words import in_periods
from citrus_excel.report.kit.document import Sheet, Style
from citrus_excel.report.kit.facts import Facts, Solved
from citrus_excel.report.kit.layout import Page
from citrus_excel.report.pictures.diagram import (
    Diagram,
    DiagramNode,
    PortNode,
    choose_nodes,
    choose_ports,
    make_diagram,
)
from citrus_excel.report.pictures.drawing import WIDTH, NetworkDrawing

_COLUMN_WIDTHS = (18.0,) * 10  # Together as wide as a picture.
# A picture for each of many periods would take longer than all the other sheets.
FEW_PERIODS, FIRST_PERIODS = 6, 2


def network_sheets(facts: Facts) -> list[Sheet]:
    purpose = "The base plan drawn with its flows."
    page = Page("Network", purpose, facts.stamp, widths=_COLUMN_WIDTHS)
    if facts.base is None:
        page.text("There is no base plan to draw. Summary says why.", Style.WARNING)
        return [page.sheet()]
    nodes, ports = choose_nodes(facts.base), choose_ports(facts.base.network)
    folding = " Large echelons are drawn as one box." if any(node.is_folded for node in nodes) else ""
    page.text(f"{purpose}{folding} Flows lists every shipment of every run.", Style.NOTE)
    if facts.has_transit:
        page.text("A load is drawn in the period in which it leaves.", Style.NOTE)
    groups = _diagrams(facts.base, nodes, ports)
    direct = dict.fromkeys(link for diagram in groups[0].values() for link in diagram.links if link.is_direct)
    drawing = NetworkDrawing(
        nodes, list(dict.fromkeys(ports.values())), list(dict.fromkeys(link.source for link in direct))
    )
    for diagrams in groups:
        # Periods share one scale, so that their lines can be compared.
        heaviest = max((kg for diagram in diagrams.values() for kg in diagram.links.values()), default=1.0)
        for title, diagram in diagrams.items():
            page.heading(facts.base.labelled(title))
            page.picture(drawing.draw(diagram, heaviest), WIDTH, drawing.height, f"The network's flows: {title}")
    return [page.sheet()]


def _diagrams(solved: Solved, nodes: list[DiagramNode], ports: dict[str, PortNode]) -> list[dict[str, Diagram]]:
    """By title: all periods together if there are several, and then each period, or the first of many."""
    periods = solved.network.planned
    drawn = periods if len(periods) <= FEW_PERIODS else periods[:FIRST_PERIODS]
    flows = {period: list(group) for period, group in groupby(solved.accounts.loads, lambda flow: flow.period)}
    each = {_title([t]): make_diagram(solved, nodes, ports, range(t, t + 1), flows.get(t, [])) for t in drawn}
    if len(periods) == 1:
        return [each]
    return [
        {f"{_title(periods)} together": make_diagram(solved, nodes, ports, periods, solved.accounts.loads)},
        each,
    ]


def _title(periods: Sequence[int]) -> str:
    return in_periods(periods).replace("in p", "P", 1).replace(" and ", " to ")
