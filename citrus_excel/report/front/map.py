"""The base plan on the coastline, and each scenario beside it."""

from collections.abc import Sequence
from dataclasses import replace

from citrus_excel.chain.text.language import for_word, say, speaking, spoken
from citrus_excel.chain.text.words import joined, listed
from citrus_excel.report.front.week_words import title_of
from citrus_excel.report.kit.document import Picture, Sheet, Style
from citrus_excel.report.kit.facts import Facts, Solved
from citrus_excel.report.kit.layout import Page
from citrus_excel.report.pictures.geography import place_of, routes_sailed, views
from citrus_excel.report.pictures.map_drawing import HEIGHT, WIDTH, MapDrawing, Scene, mapped_sites

_COLUMN_WIDTHS = (18.0,) * 10  # Each half holds a picture.
_OTHERS = "Scenario maps"


class _MapPanel:
    """One map view. It draws every plan at the same scale, so that their lines can be compared."""

    def __init__(self, drawing: MapDrawing, base: Solved, scenarios: Sequence[Solved]) -> None:
        self.title, self._drawing, self._base = drawing.view.title, drawing, drawing.scene(base)
        self._scenes: dict[str, Scene] = {solved.run.name: drawing.scene(solved) for solved in scenarios}
        scenes = (self._base, *self._scenes.values())
        self._heaviest = max((kg for scene in scenes for kg in scene.flows.values()), default=0.0)
        self.base_png = drawing.draw(self._base, self._heaviest)

    def moved(self, solved: Solved) -> float:
        return sum(map(abs, self._scenes[solved.run.name].changes(self._base).values()))

    def differs(self, solved: Solved) -> bool:
        return bool(self.moved(solved)) or self._scenes[solved.run.name].used != self._base.used

    def png(self, solved: Solved) -> bytes:
        return self._drawing.draw(self._scenes[solved.run.name], self._heaviest, self._base)


def map_sheets(facts: Facts) -> list[Sheet]:
    """Map takes three printed pages at most, so it has one scenario, and the others follow on their own sheet."""
    with speaking(facts.results.study.language):
        return _sheets(facts)


def _sheets(facts: Facts) -> list[Sheet]:
    base = facts.base
    if base is None or not (found := views(base.network, routes_sailed(facts.plans))):
        return []
    network, scenarios = base.network, [solved for solved in facts.plans if solved is not base]
    drawings = [MapDrawing(network, view, found[0] if index else None) for index, view in enumerate(found)]
    panels = [_MapPanel(drawing, base, scenarios) for drawing in drawings]
    changed = [solved for solved in scenarios if any(panel.differs(solved) for panel in panels)]
    changed.sort(key=lambda solved: -sum(panel.moved(solved) for panel in panels))

    title = title_of(for_word("Map"))
    page = Page("Map", "Sites and flows on the map, for the whole plan.", facts.stamp, title, _COLUMN_WIDTHS)
    if network.start:
        notes = [say("Flows from Plan from on, without those to outlets.")]
    else:
        notes = [say("Flows of the whole plan, without those to outlets.")]
    if changed:
        notes.append(say("Below the base is the scenario that moves the most goods."))
    if changed[1:]:
        notes.append(say("The others are on the hidden sheet {name}.", name=_OTHERS))
    if same := [solved.run.name for solved in scenarios if not any(panel.differs(solved) for panel in panels)]:
        notes.append(say("No flow on the map changes by over a tenth in {names}.", names=listed(same, 4)))
    page.text(" ".join(notes), Style.NOTE)
    if missing := [run.name for run in facts.results.runs if run.plan is None]:
        page.text(say("No plan, so no map, for {names}.", names=listed(missing, 4)), Style.WARNING)
    if unplaced := listed((site.id for site in mapped_sites(network) if not place_of(network, site)), 30):
        page.text(
            say("No Place or coordinates, so not drawn, nor their flows: {names}.", names=unplaced), Style.WARNING
        )
    titles, usual = joined((panel.title.lower() for panel in panels), "and"), say("Base")
    _side_by_side(page, base.labelled(f"{usual}: {titles}"), [panel.base_png for panel in panels])

    purpose = "The other scenarios' maps, each beside the base."
    others = Page(_OTHERS, purpose, facts.stamp, widths=_COLUMN_WIDTHS)
    others.text(say("A region is left out where nothing in it changes by over a tenth."), Style.NOTE)
    for index, solved in enumerate(changed):
        for panel in (each for each in panels if each.differs(solved)):
            names = {"first": base.labelled(usual), "second": solved.labelled(solved.run.name)}
            title = say("{region}: {first} on the left, {second} on the right", region=panel.title, **names)
            _side_by_side(others if index else page, title, [panel.base_png, panel.png(solved)])
    return [replace(each.sheet(), language=spoken()) for each in ([page, others] if changed[1:] else [page])]


def _side_by_side(page: Page, title: str, pngs: Sequence[bytes]) -> None:
    page.heading(title)
    for png in pngs[1:]:
        page.blocks.append(Picture(page.row, len(_COLUMN_WIDTHS) // 2, png, WIDTH, HEIGHT, f"Right map. {title}"))
    page.picture(pngs[0], WIDTH, HEIGHT, f"Map. {title}")
