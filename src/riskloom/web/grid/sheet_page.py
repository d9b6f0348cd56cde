"""The grid in an analysis's page, and the requests that it makes."""

from collections.abc import Callable
from dataclasses import replace

from markupsafe import Markup
from starlette.responses import JSONResponse, Response

from riskloom.formats.table_edits import values_workbook
from riskloom.formats.tables import read_grids
from riskloom.formats.yaml_edits import Put
from riskloom.values.errors import RiskloomError
from riskloom.values.language import _
from riskloom.web.editing import change, is_bare, unused
from riskloom.web.grid.file_rows import FileRows
from riskloom.web.grid.file_saving import FileSave
from riskloom.web.grid.model import Edits, Saved, checked_edits, is_unaffected, out_of_date
from riskloom.web.grid.row_names import RowNames
from riskloom.web.grid.study_rows import StudyRows
from riskloom.web.grid.tables import Location, TableOf, tables_of
from riskloom.web.grid.view import view
from riskloom.web.history import Action
from riskloom.web.pages import link, listed, markup
from riskloom.web.request_context import Handler, Visit, route
from riskloom.worksheets.sheet import collector_paused


def panel(visit: Visit, analysis: str) -> Markup | None:
    """The grid of an analysis, or `None` if it has no rows."""
    try:
        tables = tables_of(visit.definition, analysis)
    except RiskloomError:
        return None
    if not tables:
        return None
    is_file = bool(tables[""].given("file"))
    return markup("grid.html", analysis=analysis, tables=tables.values(), can_remap=is_file and not is_bare(visit))


def _table(visit: Visit) -> TableOf:
    visit.definition.traces_ratings = False  # a grid explains nothing
    table = tables_of(visit.definition, visit.query.get("name", "")).get(visit.query.get("table", ""))
    if table is None:
        raise out_of_date()
    return table


def _rows(visit: Visit, table: TableOf) -> FileRows | StudyRows:
    location = table.location(visit.definition)
    return FileRows(visit, table, location) if location else StudyRows(visit, table)


def _show(visit: Visit) -> dict[str, object]:
    table = _table(visit)
    try:
        rows = _rows(visit, table)
    except RiskloomError as error:
        return {"unreadable": [visit.plain(problem) for problem in error.problems]}
    if isinstance(rows, StudyRows):
        origin, is_editable = _("Rows in the study"), True
    else:
        origin = " · ".join(filter(None, (visit.workspace.name_of(rows.file.path), rows.grid.name)))
        is_editable = rows.is_editable
    shown = view(visit, table, rows) | {"origin": origin, "isEditable": is_editable}
    if isinstance(rows, FileRows) and (count := sum(each.rows_alongside for each in rows.sections)):
        message = _(
            "Rows that are also read from a table to the right, which only the file shows: {count}", count=count
        )
        shown["alongside"] = message
    return shown | visit.receipt()


def _save(visit: Visit) -> dict[str, object]:
    table = _table(visit)
    rows = _rows(visit, table)
    edits = checked_edits(visit.data, rows)
    visit.catch_up(lambda earlier: _is_as_seen(earlier, table, rows, edits))
    action = _action(visit, table, rows, edits)
    rows, is_renamed = _save_names(visit, table, rows, edits, action)
    if is_renamed and not (edits.removed or any(row.cells for row in edits.rows)):
        saved = Saved([row.key or 0 for row in edits.rows], {})
    else:
        saved = _save_cells(rows, edits, action)
    first = min(saved.keys or edits.removed, default=0)
    action.spot = {**action.spot, "key": first}
    notice = _("Cells that keep their formulas: {count}", count=saved.passed_over) if saved.passed_over else ""
    return _show(visit) | {"keys": saved.keys, "moved": saved.moved, "notice": notice}


def _save_names(
    visit: Visit, table: TableOf, rows: FileRows | StudyRows, edits: Edits, action: Action
) -> tuple[FileRows | StudyRows, bool]:
    """Save the steps that keep the uses of rows right. Gives the rows as they then are, and whether any was renamed."""
    names, is_renamed = RowNames(visit, table, rows, edits), False
    names.ask_if_used()
    if ids := names.find_ids_to_write():
        title = _("Give ids to the rows of {name}", name=listed(visit, table.analysis).title)
        _save_cells(rows, ids, replace(action, title=title, spot={**action.spot, "column": None}))
        names = RowNames(visit, table, rows := _rows(visit, _table(visit)), edits)
    while names.save_a_rename(action):
        names, is_renamed = RowNames(visit, table, rows := _rows(visit, _table(visit)), edits), True
    return rows, is_renamed


def _save_cells(rows: FileRows | StudyRows, edits: Edits, action: Action) -> Saved:
    return FileSave(rows, edits).run(action) if isinstance(rows, FileRows) else rows.save(edits, action)


def _is_as_seen(earlier: Visit, table: TableOf, rows: FileRows | StudyRows, edits: Edits) -> bool:
    """The sheet or the columns may also have been chosen anew."""
    seen = _table(earlier)
    is_same_source = all(seen.given(key) == table.given(key) for key in Location.model_fields)
    return is_same_source and is_unaffected(_rows(earlier, seen), rows, edits)


def _action(visit: Visit, table: TableOf, rows: FileRows | StudyRows, edits: Edits) -> Action:
    name, cells = listed(visit, table.analysis).title, [key for row in edits.rows for key in row.cells]
    if edits.removed:
        title = _("Delete rows of {name}", name=name)
    elif any(row.key is None for row in edits.rows):
        title = _("Add rows to {name}", name=name)
    elif len(cells) == 1:
        column = next((each.title for each in rows.columns if each.key == cells[0]), cells[0].partition(":")[2])
        title = _("Change {name}", name=f"{name} › {(edits.rows[0].key or 0) + 1} › {column}")
    else:
        title = _("Change cells of {name}", name=name)
    spot = {"analysis": table.analysis, "table": table.part, "column": next(iter(cells), None)}
    return Action(title, link("/analysis", name=table.analysis, view="grid"), spot)


def _continue_in_copy(visit: Visit) -> dict[str, object]:
    """Put an XLSX beside a file that cannot be edited, and read that from now on."""
    table = _table(visit)
    location = table.location(visit.definition)
    if location is None:
        raise out_of_date()
    old = location.file.path
    taken = (each.stem for each in old.parent.iterdir() if each.suffix.lower() == ".xlsx")
    new = old.with_name(unused(old.stem, taken) + ".xlsx")
    copy = {new: values_workbook(read_grids(location.file))}
    if is_bare(visit):
        visit.save(copy)
        visit.workspace.open(new)
    else:
        change(visit, [Put(table.place_of("file"), str(table.given("file")).removesuffix(old.name) + new.name)], copy)
    return {"file": new.name}


def _lightly(handler: Callable[[Visit], dict[str, object]]) -> Handler:
    """A long worksheet is many objects. They are let go before the collector runs, so that it visits each once."""

    def handle(visit: Visit) -> Response:
        with collector_paused():
            response = JSONResponse(handler(visit))
            visit.release()
        return response

    return handle


ROUTES = [
    route("/grid/rows", _lightly(_show)),
    route("/grid/save", _lightly(_save), "POST"),
    route("/grid/copy", _continue_in_copy, "POST"),
]
