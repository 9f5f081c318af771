"""Runs in LibreOffice's own Python, which has `uno`. Each line of JSON calls a method of Driver."""

import json
import sys
import time

_CONTENTS = 1 | 2 | 4 | 16  # CellFlags: numbers, dates, text and formulas


class Driver:
    def __init__(self, pipe):
        import uno

        self.uno = uno
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
        deadline = time.monotonic() + 120
        while True:
            try:
                context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
                break
            except uno.getClass("com.sun.star.connection.NoConnectException"):
                if time.monotonic() > deadline:
                    raise
                time.sleep(0.1)
        self.services = context.ServiceManager
        self.desktop = self.services.createInstance("com.sun.star.frame.Desktop")
        self.document = None
        provider = self.services.createInstance("com.sun.star.configuration.ConfigurationProvider")
        settings = provider.createInstanceWithArguments(
            "com.sun.star.configuration.ConfigurationUpdateAccess",
            self._properties(nodepath="/org.openoffice.Office.Calc/Input"),
        )
        settings.ReplaceCellsWarning = False  # which nobody is there to answer
        settings.commitChanges()

    def _properties(self, **values):
        make = self.uno.createUnoStruct
        name = "com.sun.star.beans.PropertyValue"
        return tuple(make(name, Name=key, Value=value) for key, value in values.items())

    def _cells(self, address):
        sheet, _, cells = address.rpartition("!")
        return self.document.Sheets[sheet or 0].getCellRangeByName(cells)

    def open(self, url="private:factory/scalc", hidden=True):
        if self.document:
            self.document.close(True)
        options = self._properties(Hidden=hidden)
        self.document = self.desktop.loadComponentFromURL(url, "_blank", 0, options)

    def save(self, url, kind="Calc MS Excel 2007 XML"):
        self.document.storeToURL(url, self._properties(FilterName=kind))

    def recalculate(self):
        """From scratch, since saved values are not recalculated on load. Returns the seconds."""
        start = time.perf_counter()
        self.document.calculateAll()
        return time.perf_counter() - start

    def rows(self, address):
        """The values, with each error as its text."""
        cells = self._cells(address)
        return [
            [cells[y, x].String if value is None else value for x, value in enumerate(row)]
            for y, row in enumerate(cells.DataArray)
        ]

    def value(self, address):
        return self.rows(address)[0][0]

    def sheets(self):
        """The rows of every sheet, from A1."""
        found = {}
        for sheet in self.document.Sheets:
            cursor = sheet.createCursor()
            cursor.gotoEndOfUsedArea(True)
            cells = cursor.AbsoluteName.rpartition(".")[2]
            found[sheet.Name] = self.rows(f"{sheet.Name}!{cells}")
        return found

    def enter(self, address, entry):
        """Types into a cell, or a list of rows from that cell on. Arguments are parted by ";"."""
        rows = entry if isinstance(entry, list) else [[entry]]
        corner = self._cells(address)
        top, left = corner.RangeAddress.StartRow, corner.RangeAddress.StartColumn
        sheet = corner.Spreadsheet
        for y, row in enumerate(rows, top):
            for x, value in enumerate(row, left):
                cell = sheet.getCellByPosition(x, y)
                if value is None:
                    cell.clearContents(_CONTENTS)
                else:
                    cell.FormulaLocal = str(value)

    def paste(self, address, rows):
        """Many values at once, which must fill the range."""
        self._cells(address).DataArray = tuple(map(tuple, rows))

    def enter_down(self, address, formula):
        """Types into the first cell of a column, and fills the rest from it."""
        cells = self._cells(address)
        cells[0, 0].FormulaLocal = formula
        cells.fillAuto(self.uno.Enum("com.sun.star.sheet.FillDirection", "TO_BOTTOM"), 1)

    def enter_array(self, address, formula):
        cells = self._cells(address)
        cells[0, 0].FormulaLocal = formula
        cells.setArrayFormula(cells[0, 0].Formula)  # which takes the names as UNO spells them

    def name(self, name, content, of_sheet=False):
        origin = self.uno.createUnoStruct("com.sun.star.table.CellAddress")
        owner = self.document.Sheets[0] if of_sheet else self.document
        owner.NamedRanges.addNewByName(name, content, origin, 0)

    def delete_rows(self, address):
        cells = self._cells(address)
        cells.Spreadsheet.Rows.removeByIndex(cells.RangeAddress.StartRow, cells.Rows.Count)

    def insert_rows(self, address):
        cells = self._cells(address)
        cells.Spreadsheet.Rows.insertByIndex(cells.RangeAddress.StartRow, cells.Rows.Count)

    def fill_down(self, address):
        """Copies the range's first row to its second."""
        cells = self._cells(address)
        first = cells.getCellRangeByPosition(0, 0, cells.Columns.Count - 1, 0)
        cells.Spreadsheet.copyRange(cells[1, 0].CellAddress, first.RangeAddress)

    def copy(self, address, to):
        cells = self._cells(address)
        cells.Spreadsheet.copyRange(self._cells(to)[0, 0].CellAddress, cells.RangeAddress)

    def command(self, name, address):
        """One of the menus' commands, with these cells selected."""
        view = self.document.CurrentController
        view.select(self._cells(address))
        helper = self.services.createInstance("com.sun.star.frame.DispatchHelper")
        helper.executeDispatch(view.Frame, f".uno:{name}", "", 0, ())

    def cut(self, address, to):
        """Through the clipboard, as Ctrl+X and Ctrl+V do."""
        self.command("Cut", address)
        self.command("Paste", to.partition(":")[0])

    def fill(self, address):
        """Copies the range's first row to all its others, as Ctrl+D does."""
        self.command("FillDown", address)

    def drag(self, address, to):
        cells = self._cells(address)
        cells.Spreadsheet.moveRange(self._cells(to)[0, 0].CellAddress, cells.RangeAddress)

    def clear(self, address):
        self._cells(address).clearContents(_CONTENTS)

    def shift(self, address, way):
        """Inserts cells (DOWN) or deletes them (UP), and not whole rows."""
        cells = self._cells(address)
        if way == "DOWN":
            mode = self.uno.Enum("com.sun.star.sheet.CellInsertMode", way)
            cells.Spreadsheet.insertCells(cells.RangeAddress, mode)
        else:
            mode = self.uno.Enum("com.sun.star.sheet.CellDeleteMode", way)
            cells.Spreadsheet.removeRange(cells.RangeAddress, mode)

    def insert_column(self, address):
        cells = self._cells(address)
        cells.Spreadsheet.Columns.insertByIndex(cells.RangeAddress.StartColumn, 1)

    def text(self, address):
        """What the cell shows."""
        return self._cells(address)[0, 0].String

    def last_printed_row(self, sheet):
        return max((area.EndRow + 1 for area in self.document.Sheets[sheet].PrintAreas), default=0)

    def copy_sheet(self, name, copy, place):
        self.document.Sheets.copyByName(name, copy, place)

    def replace_all(self, address, old, new):
        cells = self._cells(address)
        search = cells.createReplaceDescriptor()
        search.SearchString, search.ReplaceString = old, new
        cells.replaceAll(search)

    def undo(self):
        self.document.UndoManager.undo()
        self.idle()

    def redo(self):
        self.document.UndoManager.redo()

    def idle(self):
        """Returns once LibreOffice has done what waited for it to be idle."""
        self.services.createInstance("com.sun.star.awt.Toolkit").processEventsToIdle()

    def history(self):
        """Whether there is anything to save, and how many steps Undo and Redo hold."""
        steps = self.document.UndoManager
        undo, redo = steps.AllUndoActionTitles, steps.AllRedoActionTitles
        return [self.document.isModified(), len(undo), len(redo)]

    def named(self, name):
        return self.document.NamedRanges[name].ReferredCells[0, 0].String

    def select(self, address):
        """Puts the cursor there, with nothing marked: Enter would not leave a marked cell."""
        view = self.document.CurrentController
        view.select(self._cells(address))
        view.select(self.document.createInstance("com.sun.star.sheet.SheetCellRanges"))
        view.Frame.ComponentWindow.setFocus()

    def cursor(self):
        """The selected row, from 1."""
        return self.document.CurrentSelection.RangeAddress.StartRow + 1

    def sort(self, address, column, ascending=False):
        """By the range's column of that index."""
        key = self.uno.createUnoStruct("com.sun.star.table.TableSortField")
        key.Field, key.IsAscending = column, ascending
        keys = self.uno.Any("[]com.sun.star.table.TableSortField", (key,))
        self._cells(address).sort(self._properties(SortFields=keys, ContainsHeader=False))

    def help(self):
        """What the function wizard shows of the add-in's functions, whose names hold a "_"."""
        listing = self.services.createInstance("com.sun.star.sheet.FunctionDescriptions")
        entries = ({item.Name: item.Value for item in e} for e in listing.createEnumeration())
        return {
            entry["Name"]: [
                entry["Description"],
                [[a.Name, a.Description] for a in entry["Arguments"]],
            ]
            for entry in entries
            if "_" in entry["Name"]
        }

    def dispatch(self, url):
        """As a click on the menu's entry does, in the current document."""
        frame = self.document.CurrentController.Frame
        frame.activate()
        helper = self.services.createInstance("com.sun.star.frame.DispatchHelper")
        helper.executeDispatch(frame, url, "_self", 0, ())

    def titles(self):
        return [document.Title for document in self.desktop.Components]

    def turn_to(self, title, closing=False):
        if closing:
            self.document.close(True)
        self.document = next(each for each in self.desktop.Components if each.Title == title)

    def dialog(self):
        """The texts of the dialog that is up, if one is."""
        toolkit = self.services.createInstance("com.sun.star.awt.Toolkit")
        role = self.uno.getConstantByName
        dialogs = [
            role(f"com.sun.star.accessibility.AccessibleRole.{r}") for r in ("DIALOG", "ALERT")
        ]

        def words(node, depth=0):
            own = [node.getText() if hasattr(node, "getText") else node.getAccessibleName()]
            count = min(node.getAccessibleChildCount(), 20) * (depth < 6)
            children = (node.getAccessibleChild(i).getAccessibleContext() for i in range(count))
            return own + [word for child in children for word in words(child, depth + 1)]

        for index in range(toolkit.TopWindowCount):
            window = toolkit.getTopWindow(index)
            if window and window.isVisible():
                node = window.getAccessibleContext()
                if node.getAccessibleRole() in dialogs:
                    return "\n".join(filter(None, words(node)))
        return ""

    def quit(self):
        for document in list(self.desktop.Components):
            document.close(True)
        self.desktop.terminate()


if __name__ == "__main__":
    driver = Driver(sys.argv[1])
    for line in sys.stdin:
        method, arguments = json.loads(line)
        try:
            reply = {"result": getattr(driver, method)(*arguments)}
        except Exception as error:
            reply = {"error": f"{type(error).__name__}: {error}"}
        print(json.dumps(reply), flush=True)
