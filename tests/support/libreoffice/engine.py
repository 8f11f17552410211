"""The application, its workbooks and their sheets. A book has no `fullname`, so any use of it fails."""

import re
from datetime import date
from functools import cached_property
from itertools import count
from pathlib import Path
from types import SimpleNamespace

from openpyxl.utils import column_index_from_string

from libreoffice.calls import Com, Recorded, stored
from libreoffice.cells import Range, bounds
from libreoffice.errors import disconnected, refused
from libreoffice.objects import Chart, Charts, Collection, Picture, Pictures, Table, Tables
from libreoffice.office import properties
from libreoffice.printing import PageSetup
from libreoffice.reference import breach, member
from libreoffice.regions import GERMAN, US_ENGLISH, region

_LAST_ROW, _LAST_COLUMN = 1_048_575, 16_383
LEFT_TO_RIGHT, RIGHT_TO_LEFT = -5003, -5004
USUAL_OPTIONS = {
    "CopyObjectsWithCells": True,
    "AutoFillFormulasInLists": True,
    "AutoExpandListRange": True,
    "PrintCommunication": True,
    "DefaultSheetDirection": LEFT_TO_RIGHT,
    "ReferenceStyle": 1,
    "Interactive": True,
    "CutCopyMode": False,
}
_CELL = re.compile(r"([A-Z]+)(\d+)")


class Engine:
    name, type = "libreoffice", "desktop"

    def __init__(self, context):
        self.apps = [App(self, context.ServiceManager)]

    @staticmethod
    def prepare_xl_data_element(value, options):
        if isinstance(value, date):
            return value.toordinal() - date(1899, 12, 30).toordinal()
        return "" if value is None else value

    @staticmethod
    def clean_value_data(data, *options):
        return [list(row) for row in data]


def _setting(name):
    return property(lambda self: self._settings[name], lambda self, value: self._set(name, value))


class App(Recorded):
    """`_settings`, `_alerts` and `_statuses` are what a user of Excel would see."""

    def __init__(self, engine, services):
        self._engine, self._services = engine, services
        self._desktop = services.createInstance("com.sun.star.frame.Desktop")
        self._books, self._alerts, self._statuses = [], [], []
        self._options, self._answers, self._chosen = dict(USUAL_OPTIONS), [], []
        self._has_printer, self._printer_waits, self._unprinted = True, 0, []
        self._turns_sheets = False  # Whether DisplayRightToLeft can be set, against its page in the reference.
        self._settings = dict.fromkeys(("screen_updating", "display_alerts", "enable_events"), True)
        self._settings |= {"calculation": "automatic", "status_bar": False}

    pid, version = 1, "0.0"
    engine = property(lambda self: self._engine)
    books = property(lambda self: Books(self, lambda: self._books))
    screen_updating, display_alerts = _setting("screen_updating"), _setting("display_alerts")
    enable_events, calculation, status_bar = _setting("enable_events"), _setting("calculation"), _setting("status_bar")

    @property
    def interactive(self):
        return self._options["Interactive"]

    @interactive.setter
    def interactive(self, is_so):
        self._options["Interactive"] = is_so

    def _set(self, name, value):
        self._settings[name] = value
        if name == "status_bar":
            self._statuses.append(value)
        if name == "screen_updating":
            for document in (book._document for book in self._books):
                if document.hasControllersLocked() == value:
                    (document.unlockControllers if value else document.lockControllers)()
        if name == "calculation":
            for book in self._books:
                book._document.enableAutomaticCalculation(value == "automatic")

    @property
    def api(self):
        options = {name: stored(self._options, name) for name in self._options}
        corrections = {name: options.pop(name) for name in ("AutoFillFormulasInLists", "AutoExpandListRange")}
        return Com(
            "Application",
            **options | {"PrintCommunication": self._print_communication},
            AutoCorrect=lambda: Com("AutoCorrect", **corrections),
            ActiveWindow=self._window,
            Build=lambda: 0.0,
            OperatingSystem=lambda: "LibreOffice",
            International=lambda: (1.0, 49.0, ",", ".", ";") if region.current == GERMAN else (1.0, 1.0, ".", ",", ","),
            ProtectedViewWindows=lambda: Com("ProtectedViewWindows", Count=lambda: 0),
            InputBox=lambda: lambda **_: self._answers.pop(0),
            GetOpenFilename=lambda: self._choose_files,
        )

    def _choose_files(self, MultiSelect, **_):
        assert MultiSelect is True
        return tuple(map(str, self._chosen)) or False

    def _print_communication(self, *is_on):
        if not is_on:
            return self._options["PrintCommunication"]
        if is_on[0] and self._unprinted:
            changes, self._unprinted = self._unprinted, []
            self._ask_printer(*changes)
        self._options["PrintCommunication"] = is_on[0]
        return None

    def _ask_printer(self, *changes):
        if not self._has_printer:
            raise refused("Unable to set the property of the PageSetup class")
        self._printer_waits += 1
        for change in changes:
            change()

    def _window(self):
        view, split = self._books[-1]._document.CurrentController, {}
        return Com(
            "Window",
            SplitRow=lambda rows: split.update(rows=rows),
            SplitColumn=lambda columns: split.update(columns=columns),
            FreezePanes=lambda _: view.freezeAtPosition(split["columns"], split["rows"]),
        )

    def activate(self, steal_focus):
        pass

    def calculate(self):
        for book in self._books:
            book._document.calculateAll()

    def alert(self, prompt, title, buttons, mode, callback):
        self._alerts.append(prompt)


class Books(Collection):
    app = property(lambda self: self._parent)
    active = property(lambda self: self._members()[-1])

    def open(self, fullname, *options):
        app, path = self._parent, Path(fullname)
        document = app._desktop.loadComponentFromURL(path.as_uri(), "_blank", 0, properties(Hidden=True))
        document.IsUndoEnabled = False  # Excel keeps no undo for a program's changes either.
        app._books.append(Book(app, document, path.name))
        return app._books[-1]


class Book(Recorded):
    def __init__(self, app, document, name):
        self._app, self._document, self._name = app, document, name
        self._selected = 1  # How many sheets are grouped.
        self._chart_sheets = []  # LibreOffice has none, so these are names only.
        # Each new UNO object costs milliseconds, so they are kept.
        self._sheets, self._formats = {}, {}
        self._tables = {table.Name: table for table in document.DatabaseRanges}
        # For speed too, the user notes where they merge cells and which sheets may have dates or currency.
        self._merged, self._reformatted = {}, set()

    def _sheet(self, name):
        if name not in self._sheets:
            self._sheets[name] = Sheet(self, name)
        return self._sheets[name]

    @cached_property
    def _all(self):
        return self._document.Sheets

    def _format(self, key):
        if key not in self._formats:
            found = self._document.NumberFormats.getByKey(key)
            self._formats[key] = SimpleNamespace(Type=found.Type, FormatString=found.FormatString)
        return self._formats[key]

    app = property(lambda self: self._app)
    names = property(lambda self: Names(self._document.NamedRanges))
    sheets = property(lambda self: Sheets(self, lambda: [self._sheet(name) for name in self._all.ElementNames]))

    @property
    def name(self):
        if self not in self._app._books:
            raise disconnected()
        return self._name

    @property
    def api(self):
        tabs = (*self._document.Sheets.ElementNames, *self._chart_sheets)
        window = Com("Window", SelectedSheets=lambda: Com("Sheets", Count=lambda: self._selected))
        return Com(
            "Workbook",
            Sheets=lambda: [SimpleNamespace(Name=tab) for tab in tabs],
            ProtectStructure=self._is_protected,
            Windows=lambda: {1: window}.get,
            ActiveSheet=lambda: Com("Worksheet", Select=lambda: lambda: vars(self).update(_selected=1)),
        )

    def _is_protected(self):
        return self._document.isProtected()

    def _format_key(self, code, lcid=US_ENGLISH):
        return self._document.NumberFormats.addNewConverted(code, region.locale(lcid), region.locale(US_ENGLISH))

    def _format_code(self, key):
        """In the locale of the call."""
        code = self._format(key).FormatString
        if region.current == US_ENGLISH:
            return code
        local = self._document.NumberFormats.addNewConverted(code, region.locale(US_ENGLISH), region.locale())
        return self._format(local).FormatString

    def close(self):
        self._app._books.remove(self)
        self._document.close(True)

    def activate(self):
        self._app._books.remove(self)
        self._app._books.append(self)


class Names(Recorded):
    def __init__(self, names):
        self._uno = names

    def contains(self, name):
        return self._uno.hasByName(name)


class Sheets(Collection):
    active = property(lambda self: self(self._parent._document.CurrentController.ActiveSheet.Name))

    def add(self, before, after, name):
        book = self._parent
        for _ in range(book._selected):
            first_name = next(tab for n in count(1) if not book._all.hasByName(tab := f"Sheet{n}"))
            book._all.insertNewByName(first_name, before._index)
        sheet, book._selected = book._sheet(first_name), 1
        sheet._uno.TableLayout = int(book._app._options["DefaultSheetDirection"] == RIGHT_TO_LEFT)
        book._document.CurrentController.setActiveSheet(sheet._uno)
        if name is not None:  # A second call, in xlwings too.
            sheet.name = name
        return sheet


class Sheet(Recorded):
    def __init__(self, book, name):
        self._book, self._document, self._name, self._uno = book, book._document, name, book._all[name]
        self._columns = {}

    _index = property(lambda self: self._uno.RangeAddress.Sheet)

    @cached_property
    def _all_columns(self):
        return self._uno.Columns

    @cached_property
    def _all_rows(self):
        return self._uno.Rows

    def _row(self, index):
        return self._all_rows.getByIndex(index)

    def _column(self, index):
        if index not in self._columns:
            self._columns[index] = self._all_columns.getByIndex(index)
        return self._columns[index]

    def _rename(self, name):
        book = self._book
        if name.casefold() in (tab.casefold() for tab in (*book._all.ElementNames, *book._chart_sheets)):
            raise breach(f"The name {name} is taken")
        self._uno.Name = name
        book._sheets[name], self._name = book._sheets.pop(self._name), name

    def _direction(self, *is_right_to_left):
        if not is_right_to_left:
            return bool(self._uno.TableLayout)
        if not self._book._app._turns_sheets:
            raise refused("Worksheet.DisplayRightToLeft is read-only")
        self._uno.TableLayout = int(is_right_to_left[0])
        return None

    book = property(lambda self: self._book)
    name = property(lambda self: self._name, _rename)
    visible = property(lambda self: self._uno.IsVisible, lambda self, value: setattr(self._uno, "IsVisible", value))
    show_gridlines = property(None, lambda self, value: setattr(self._document.CurrentController, "ShowGrid", value))
    page_setup = property(lambda self: PageSetup(self))
    tables = property(lambda self: Tables(self, self._tables))
    charts = property(lambda self: Charts(self, lambda: [Chart(self, name) for name in self._uno.Charts.ElementNames]))
    pictures = property(lambda self: Pictures(self, self._pictures))

    @property
    def api(self):
        def colour_tab(bgr):
            self._uno.TabColor = int.from_bytes(bgr.to_bytes(3, "little"), "big")

        return Com(
            "Worksheet",
            DisplayRightToLeft=self._direction,
            Protect=lambda: lambda: self._uno.protect(""),
            ProtectContents=self._uno.isProtected,
            ProtectDrawingObjects=self._uno.isProtected,
            ResetAllPageBreaks=lambda: self._uno.removeAllManualPageBreaks,
            Tab=lambda: Com("Tab", Color=colour_tab),
        )

    def _require_unprotected(self):
        assert not self._uno.isProtected(), "Excel refuses to change a protected sheet"

    def _tables(self):
        index = self._index
        return [Table(self, name) for name, table in self._book._tables.items() if table.DataArea.Sheet == index]

    def _pictures(self):
        return [Picture(self, shape) for shape in self._uno.DrawPage if shape.ShapeType.endswith("GraphicObjectShape")]

    def range(self, first, second=None):
        return self._range(first, second)

    def _range(self, first, second=None):
        if isinstance(first, Range):
            return Range(self, *first._bounds[:2], *second._bounds[2:])
        member("Worksheet.Range").require_arguments(first)
        if first[0].isdigit():
            top, bottom = map(int, first.split(":"))
            return Range(self, top - 1, 0, bottom - 1, _LAST_COLUMN)
        corners = [(int(row) - 1, column_index_from_string(letters) - 1) for letters, row in _CELL.findall(first)]
        return Range(self, *corners[0], *corners[-1])

    @cached_property
    def _cursor(self):
        return self._uno.createCursor()

    def _used_bounds(self):
        self._cursor.gotoStartOfUsedArea(False)
        self._cursor.gotoEndOfUsedArea(True)
        return bounds(self._cursor.RangeAddress)

    @property
    def used_range(self):
        """As in Excel, a cell is used if it has a fill."""
        top, left, bottom, right = self._used_bounds()
        is_bloated = self._uno.getCellByPosition(left, _LAST_ROW).CellBackColor != -1
        return Range(self, top, left, _LAST_ROW if is_bloated else bottom, right)

    def activate(self):
        self._document.CurrentController.setActiveSheet(self._uno)

    def delete(self):
        # LibreOffice 7.4 also drops the tables of the sheet before this one.
        index, ranges = self._index, self._document.DatabaseRanges
        areas = {name: table.DataArea for name, table in self._book._tables.items()}
        self._book._all.removeByName(self._name)
        for name, area in areas.items():
            if area.Sheet == index:
                del self._book._tables[name]
            elif area.Sheet == index - 1 and not ranges.hasByName(name):
                ranges.addNewByName(name, area)
        del self._book._sheets[self._name]
