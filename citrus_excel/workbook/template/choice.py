"""The three templates: the paper's, a season's, and the trade's with every input."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from citrus_excel.chain import schema
from citrus_excel.chain.fruit.commodities import Product
from citrus_excel.chain.schema import Column, Entries, InputSheet, Value
from citrus_excel.chain.supply.kinds import ALL_OR_NOTHING, Kind
from citrus_excel.chain.text.language import word

_HARVEST = replace(
    schema.SUPPLIERS.column("Harvest"),
    help="The fruit ready to pick in a period. At a farm with Crops, the most that can be picked in a period.",
    type=schema.Type.LIMIT,
    required=False,
    blank="unlimited, and allowed only with Crops",
)
_TRADE_CHOICES = (ALL_OR_NOTHING, str(Kind.FRUIT_BUYER), "cartons")
_TRADE_PARAMETER = "Payload"  # Its column is older, but only the trade lets a scenario change it.


@dataclass(frozen=True, order=True)
class Template:
    """Each has all that the one before it has."""

    format_version: int

    @property
    def is_season(self) -> bool:
        return self.format_version > schema.PAPER_FORMAT

    @property
    def is_trade(self) -> bool:
        return self.format_version > schema.SEASON_FORMAT

    @property
    def sheets(self) -> tuple[InputSheet, ...]:
        """In the order in which a planner fills them in."""
        sheets = [sheet for sheet in schema.SHEETS if not sheet.key]
        if self.is_season:
            at = sheets.index(schema.LANES)
            sheets[at : at + 1] = (
                schema.VARIETIES,
                schema.SIZES,
                schema.CROPS,
                schema.ORDERS,
                schema.CURRENCIES,
                schema.LANES,
                schema.SAILINGS,
            )
            at = sheets.index(schema.BY_PERIOD)
            sheets[at:at] = [sheet for sheet in (*schema.SEASON_SHEETS, *schema.RUNNING_SHEETS) if sheet not in sheets]
        return tuple(sheet for sheet in sheets if self.is_trade or not sheet.is_trade)

    @property
    def settings(self) -> tuple[Column, ...]:
        return tuple(map(self._as_shown, filter(self.has, schema.SETTING_ROWS)))

    def has(self, column: Column) -> bool:
        return self.is_trade if column.is_trade else self.is_season or not column.is_season

    def help(self, of: Column | InputSheet) -> str:
        return of.help if self.is_trade else of.plain_help or of.help

    def _as_shown(self, column: Column) -> Column:
        choices = tuple(each for each in column.choices if self.is_trade or each not in _TRADE_CHOICES)
        per_run = column.per_run and (self.is_trade or column.name != _TRADE_PARAMETER)
        return replace(column, help=self.help(column), choices=choices, per_run=per_run)

    def columns(self, sheet: InputSheet) -> tuple[Column, ...]:
        if (known := _COLUMNS.get((self, sheet.name))) is None or known[0] is not sheet:
            known = _COLUMNS[self, sheet.name] = sheet, self._columns(sheet)
        return known[1]

    def _columns(self, sheet: InputSheet) -> tuple[Column, ...]:
        columns = list(map(self._as_shown, filter(self.has, sheet.columns)))
        if self.is_season:
            columns = [_HARVEST if column.key == _HARVEST.key else column for column in columns]
            if schema.NAME in columns:  # These sheets are several screens wide, and a site needs its Place first.
                columns.remove(schema.PLACE)
                columns.insert(columns.index(schema.NAME) + 1, schema.PLACE)
            return tuple(columns)
        # With no Start date, a period cannot be given as a date.
        return tuple(replace(column, is_period=False) for column in columns)

    def position(self, sheet: InputSheet, column: Column) -> int:
        """Counted from 1. A template's order is not always the schema's."""
        return [each.name for each in self.columns(sheet)].index(column.name) + 1

    def header(self, sheet: InputSheet, column: Column, currency: str) -> str:
        """Where a row may name its own Currency, the header names none."""
        if not (self.is_season and schema.CURRENCY in sheet.columns and column.unit.startswith("¤/")):
            return column.header(currency)
        name, unit = word(column.name), column.unit_in(currency).removeprefix(f"{currency}/")
        return name if " per " in column.name else f"{name} ({word('per')} {unit})"


# Writing one workbook asks for them hundreds of times.
_COLUMNS: dict[tuple[Template, str], tuple[InputSheet, tuple[Column, ...]]] = {}

PAPER, SEASON, TRADE = map(Template, (schema.PAPER_FORMAT, schema.SEASON_FORMAT, schema.FORMAT_VERSION))


def template_for(entries: Entries, least: Template = PAPER) -> Template:
    """The plainest that has a place for all that the entries use."""
    return next((each for each in (PAPER, SEASON) if each >= least and not any(_beyond(each, entries))), TRADE)


def _beyond(template: Template, entries: Entries) -> Iterator[bool]:
    """For each thing in the entries, whether the template lacks it."""
    given = {row.get("Setting"): row.get("Value") for row in entries.get(schema.SETTINGS.name, [])}
    for setting in schema.SETTING_ROWS:
        if (value := given.get(setting.name)) not in (None, setting.default):
            yield not template.has(setting) or _is_trade_choice(setting, value)
    known = {each.name for sheet in template.sheets for each in (*template.columns(sheet), *template.settings)}
    lacking = {each.name for sheet in schema.SHEETS for each in (*sheet.columns, *schema.SETTING_ROWS)} - known
    for sheet in (each for each in schema.SHEETS if each is not schema.SETTINGS):
        for row in entries.get(sheet.name, []):
            yield sheet not in template.sheets or row.get("Parameter") in (*lacking, _TRADE_PARAMETER)
            for column in (each for each in sheet.columns if row.get(each.name) is not None):
                yield not template.has(column) or _is_trade_choice(column, row[column.name])
    goods = {None, *Product, *(row.get("Variety") for row in entries.get(schema.VARIETIES.name, []))}
    products = (row.get("Product") for row in entries.get(schema.ORDERS.name, []))
    yield any(each not in goods and "," in str(each) for each in products)
    sites = {row.get("Site") for sheet in schema.SITE_SHEETS for row in entries.get(sheet.name, [])}
    of_lanes = {column.name for column in schema.LANES.columns}
    varied = entries.get(schema.BY_PERIOD.name, [])
    yield any(row.get("Parameter") in of_lanes and row.get("Site") not in sites for row in varied)


def _is_trade_choice(column: Column, value: Value) -> bool:
    return column.type in (schema.Type.CHOICE, schema.Type.ANY) and value in _TRADE_CHOICES
