"""A diagram as a picture: echelons as columns, fresh fruit along the top and juice along the bottom."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from citrus_excel.network import Kind, Product
from citrus_excel.report.canvas import Box, Canvas, Point, fit, text_width
from citrus_excel.report.diagram import Diagram, Link, Node, State
from citrus_excel.report.document import GREEN, GREY, INK, ORANGE, PALE_GREEN, RULE, WHITE
from citrus_excel.report.facts import Side
from citrus_excel.report.formats import amount, counted
from citrus_excel.schema import SHEET_OF

WIDTH = 1240
_MARGIN, _BOX_WIDTH, _LINE, _HEADING, _SIDE_ROOM, _FOOT = 8, 156, 15, 22, 24, 96
_TITLE_WIDTH = _BOX_WIDTH - 14
_THICKEST = 14
_IDLE, _IDLE_INK, _PORT = "#F2F3F2", "#8A938E", "#23628F"
_PRODUCT_COLOURS = {Product.FRUIT: ORANGE, Product.JUICE: "#EBC93A"}
_SIDE_COLOURS = {Side.WASTE: "#5F6368", Side.MARKET: "#C9640A", Side.PEEL_SOLD: "#3F8F2F", Side.PEEL_DUMPED: "#8A4B2D"}
# Each column's upper and lower echelon. Lanes that skip a column pass through its empty half.
_COLUMNS = (
    (Kind.FARM, None),
    (Kind.PACKHOUSE, None),
    (None, Kind.PROCESSOR),
    (Kind.FRUIT_DISTRIBUTOR, Kind.JUICE_DISTRIBUTOR),
    (Kind.LOCAL_RETAILER, Kind.REGIONAL_RETAILER),
)
_STEPS = 24
# Where along its line a label may stand, in order of preference.
_LABEL_STEPS = sorted(range(3, _STEPS - 2), key=lambda step: abs(step - _STEPS / 2))


class NetworkDrawing:
    """Places the nodes once, and then draws any period's diagram on them."""

    def __init__(self, nodes: Sequence[Node]) -> None:
        self._nodes = {kind: [node for node in nodes if node.kind is kind] for kind in (*Kind, None)}
        self._boxes: dict[Node, Box] = {}
        self._headings: list[tuple[Point, str]] = []
        columns = [column for column in _COLUMNS if any(self._nodes[kind] for kind in column)]
        upper, lower = (max(self._height(column[half]) for column in _COLUMNS[1:]) for half in (0, 1))
        body = max(upper + lower, self._height(Kind.FARM))
        self.height = _MARGIN + body + _FOOT
        self._gap = (WIDTH - 2 * _MARGIN - len(columns) * _BOX_WIDTH) / max(len(columns) - 1, 1)
        for index, (top, bottom) in enumerate(columns):
            left = _MARGIN + index * (_BOX_WIDTH + self._gap)
            split = upper + (body - upper - lower) / 2
            self._place(top, left, _MARGIN, body if top is Kind.FARM else split)
            self._place(bottom, left, _MARGIN + split, body - split)

    def _height(self, kind: Kind | None) -> int:
        nodes = self._nodes[kind]
        return sum(_box_height(node) + _SIDE_ROOM for node in nodes) + _HEADING if nodes else 0

    def _place(self, kind: Kind | None, left: float, top: float, room: float) -> None:
        if kind is None or not self._nodes[kind]:
            return
        y = top + (room - self._height(kind)) / 2
        self._headings.append(((left, y), SHEET_OF[kind].name))
        y += _HEADING
        for node in self._nodes[kind]:
            self._boxes[node] = left, y, left + _BOX_WIDTH, y + _box_height(node)
            y += _box_height(node) + _SIDE_ROOM

    def draw(self, diagram: Diagram, heaviest: float) -> bytes:
        """`heaviest` is the kg that gets the thickest line."""
        canvas = Canvas(WIDTH, self.height)
        paths = dict(self._paths(diagram))
        for link in sorted(paths, key=lambda link: -diagram.links[link]):
            width = max(1.0, _THICKEST * diagram.links[link] / heaviest)
            canvas.line(paths[link], WHITE, width + 1.5)
            canvas.line(paths[link], _PRODUCT_COLOURS[link.product], width)
        for at, name in self._headings:
            canvas.text(at, name, 14, GREEN, bold=True)
        for node, box in self._boxes.items():
            _draw_node(canvas, box, node, diagram.states[node])
            _draw_sides(canvas, box, [(side, diagram.sides.get((node, side), 0.0)) for side in Side])
        taken = [(left, top - 4, right, bottom + 18) for left, top, right, bottom in self._boxes.values()]
        for link in sorted(paths, key=lambda link: not link.via):
            taken.append(_draw_label(canvas, link, diagram.links[link], paths[link], taken))
        _draw_foot(canvas, self.height - _FOOT, diagram)
        return canvas.png()

    def _paths(self, diagram: Diagram) -> Iterator[tuple[Link, list[Point]]]:
        starts, ends = self._sockets(diagram, outward=True), self._sockets(diagram, outward=False)
        for link in diagram.links:
            (x0, y0), (x1, y1) = starts[link], ends[link]
            # Farm to processor bends at once, to pass under the packhouses.
            bend = self._gap if link.source.kind is Kind.FARM else x1 - x0
            shares = [step / _STEPS for step in range(_STEPS + 1)]
            path = [(x0 + bend * share, y0 + (y1 - y0) * share * share * (3 - 2 * share)) for share in shares]
            rest = x1 - x0 - bend
            yield link, path + [(x0 + bend + rest * step / 8, y1) for step in range(1, 9) if rest > 1]

    def _sockets(self, diagram: Diagram, outward: bool) -> dict[Link, Point]:
        """Where each link meets a box, spread down its edge in the order of the far ends."""
        meeting = defaultdict(list)
        for link in diagram.links:
            meeting[link.source if outward else link.target].append(link)
        sockets = {}
        for node, links in meeting.items():
            left, top, right, bottom = self._boxes[node]
            links.sort(key=lambda link: (self._boxes[link.target if outward else link.source][1], link.via or ""))
            for index, link in enumerate(links):
                sockets[link] = right if outward else left, top + (bottom - top) * (index + 0.5) / len(links)
        return sockets


def _title_lines(node: Node) -> tuple[str, ...]:
    return fit(node.title, _TITLE_WIDTH, 12, bold=True, lines=2)


def _box_height(node: Node) -> int:
    return 10 + _LINE * (len(_title_lines(node)) + (4 if node.is_folded else 1))


def _draw_node(canvas: Canvas, box: Box, node: Node, state: State) -> None:
    fill, edge, ink = (PALE_GREEN, GREEN, INK) if state.is_open else (_IDLE, RULE, _IDLE_INK)
    canvas.box(box, fill, edge)
    titles = _title_lines(node)
    lines = [*titles, *(fit(line, _TITLE_WIDTH + 4, 11)[0] for line in state.lines)]
    top = (box[1] + box[3] - _LINE * len(lines)) / 2 - 1
    for index, line in enumerate(lines):
        is_title = index < len(titles)
        canvas.text((box[0] + 7, top + _LINE * index), line, 12 if is_title else 11, ink, fill, bold=is_title)


def _draw_sides(canvas: Canvas, box: Box, sides: Sequence[tuple[Side, float]]) -> None:
    x = box[0] + 4
    for side, kg in sides:
        if kg:
            x = _draw_outflow(canvas, (x, box[3] + 2), side, amount(kg)) + 6


def _draw_outflow(canvas: Canvas, at: Point, side: Side, text: str, bold: bool = False) -> float:
    x, y = at
    canvas.polygon([(x, y + 4), (x + 8, y + 4), (x + 4, y + 11)], _SIDE_COLOURS[side])
    return canvas.text((x + 11, y), text, 11, _SIDE_COLOURS[side], bold=bold)


def _draw_label(canvas: Canvas, link: Link, kg: float, path: Sequence[Point], taken: Sequence[Box]) -> Box:
    """Writes the kg, and the port, at the point of the line where they hide least."""
    lines = [amount(kg), *(fit(f"via {link.via}", 92, 11) if link.via else ())]
    half_width, half_height = max(text_width(line, 11) for line in lines) / 2 + 4, 7.5 * len(lines) + 1
    steps = [*range(_STEPS + 3, len(path) - 2), *_LABEL_STEPS]
    best, least = (0.0, 0.0, 0.0, 0.0), float("inf")
    for x, y in (path[step] for step in steps):
        box = x - half_width, y - half_height, x + half_width, y + half_height
        if (hidden := sum(_overlap(box, other) for other in taken)) < least:
            best, least = box, hidden
        if not least:
            break
    canvas.box(best, WHITE, _PORT if link.via else _PRODUCT_COLOURS[link.product], radius=3)
    for index, line in enumerate(lines):
        at = best[0] + half_width - text_width(line, 11) / 2, best[1] + 1 + 14 * index
        canvas.text(at, line, 11, _PORT if index else INK)
    return best


def _overlap(one: Box, other: Box) -> float:
    across = min(one[2], other[2]) - max(one[0], other[0])
    return across * max(0.0, min(one[3], other[3]) - max(one[1], other[1])) if across > 0 else 0.0


def _draw_foot(canvas: Canvas, top: float, diagram: Diagram) -> None:
    """The outlets, which double as the key to the figures under each box, and then the legend."""
    canvas.line([(_MARGIN, top), (WIDTH - _MARGIN, top)], RULE, 1)
    room = (WIDTH - 2 * _MARGIN) / len(Side)
    for index, side in enumerate(side for side in Side if any(key[0] is side for key in diagram.outlets)):
        outlets = {name: kg for (way, name), kg in diagram.outlets.items() if way is side}
        x = _MARGIN + index * room
        _draw_outflow(canvas, (x, top + 6), side, f"{side}: {amount(sum(outlets.values()))}", bold=True)
        lines = [f"{amount(kg)} to {name}" for name, kg in sorted(outlets.items(), key=lambda outlet: -outlet[1])]
        if len(lines) > 3:
            lines[2:] = [f"the rest to {counted(len(lines) - 2, 'other outlet')}"]
        for row, line in enumerate(lines, start=1):
            canvas.text((x + 11, top + 6 + _LINE * row), fit(line, room - 24, 11)[0], 11, GREY)
    x, y = _MARGIN, top + _FOOT - 22
    for product, colour in _PRODUCT_COLOURS.items():
        canvas.line([(x, y + 8), (x + 24, y + 8)], colour, 5)
        x = canvas.text((x + 29, y), str(product), 11, INK) + 16
    for label, fill, edge in (("open", PALE_GREEN, GREEN), ("not open", _IDLE, RULE), ("through a port", WHITE, _PORT)):
        canvas.box((x, y + 2, x + 24, y + 14), fill, edge, radius=3)
        x = canvas.text((x + 29, y), label, 11, INK) + 16
    note = "All figures are kg. Goods move from left to right, and a thicker line carries more."
    canvas.text((x + 8, y), note, 11, GREY)
