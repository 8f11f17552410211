"""HTML in which any plain string is escaped."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from html import escape

from citrus_excel.chain.schema import SHEETS
from citrus_excel.chain.text.language import spellings


class Markup(str):
    """Text that is already HTML."""


def tag(name: str, /, *children: str, **attributes: str) -> Markup:
    """An attribute's name may end in an underscore, as in `class_`. Those without a value are left out."""
    pairs = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(text)}"' for key, text in attributes.items() if text
    )
    inside = "".join(child if isinstance(child, Markup) else escape(child) for child in children)
    return Markup(f"<{name}{pairs}>" + ("" if name in ("input", "meta") else f"{inside}</{name}>"))


def listing(heading: str, sentences: Iterable[str], kind: str = "ul", style: str = "") -> Markup:
    items = [tag("li", without_cells(each)) for each in sentences]
    return tag("div", tag("h3", heading), tag(kind, *items), class_=style) if items else Markup()


def without_cells(sentence: str) -> str:
    """The page's reader may have no workbook. A cell that only adds to a sentence goes, and any other is its sheet."""
    cell = _cell_pattern()
    shorter = re.sub(rf"^{cell}: | \({cell}\)| (?:at|in) {cell}", "", sentence)
    shorter = re.sub(r"^(the|this|these|there|no|it) ", lambda opening: opening[0].capitalize(), shorter)
    return re.sub(cell, r"\1", shorter).replace("See Shortfalls.", "See the calendar.")


@cache
def _cell_pattern() -> str:
    names = sorted({name for sheet in SHEETS for name in spellings(sheet.name)}, key=len, reverse=True)
    return rf"({'|'.join(map(re.escape, names))}|\w+)![A-Z]{{1,3}}\d+(?::[A-Z]{{1,3}}\d+)?"


def of_run(index: int, *children: str) -> Markup:
    """A part of the page that is shown only while this run is chosen. The base run is 0."""
    return tag("div", *children, data_run=str(index), hidden="hidden" * bool(index))


def table(title: str, headers: Sequence[str], rows: Iterable[Iterable[str]], style: str = "") -> Markup:
    """A row is its name, then texts or whole cells. The title is in the head, which each printed page repeats."""
    lines = (
        tag(
            "tr",
            tag("th", name, scope="row"),
            *(each if isinstance(each, Markup) else tag("td", each) for each in cells),
        )
        for name, *cells in rows
    )
    head = tag(
        "thead",
        tag("tr", tag("th", title, colspan=str(len(headers))), class_="title"),
        tag("tr", *(tag("th", each) for each in headers)),
    )
    return tag("div", tag("table", head, tag("tbody", *lines), class_=style), class_="scroll", tabindex="0")
