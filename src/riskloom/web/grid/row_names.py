"""A row's id is a name like any other: its uses follow a change, and are listed before it is lost."""

from collections import Counter
from dataclasses import replace

from riskloom.formats.yaml_edits import Place
from riskloom.study.names import NameIndex, Symbol
from riskloom.study.outline import subject_at
from riskloom.study.sources import NAMED_SECTIONS
from riskloom.values.errors import RiskloomError
from riskloom.values.language import _
from riskloom.web.editing import is_bare
from riskloom.web.grid.model import Edits, Line, RowEdit, Rows
from riskloom.web.grid.tables import TableOf
from riskloom.web.history import Action
from riskloom.web.removing import ask_if_used, list_places
from riskloom.web.renaming import save_rename
from riskloom.web.request_context import Question, Visit

_ID = "field:id"


class RowNames:
    """What one set of edits does to the names of a table's rows."""

    def __init__(self, visit: Visit, table: TableOf, rows: Rows, edits: Edits) -> None:
        self.visit, self.table, self.edits = visit, table, edits
        self.namespace: Place = ("analyses", table.analysis, *filter(None, [table.part]), "rows")
        self.lines = {line.key: line for line in rows.lines}
        edited = [(self.lines[row.key], row.cells) for row in edits.rows if row.key is not None]
        emptied = [line for line, cells in edited if not any({**line.cells, **cells}.values())]
        self.retyped = [line for line, cells in edited if cells.get(_ID, _id_of(line)) != _id_of(line)]
        self.removed = [*(self.lines[key] for key in edits.removed), *emptied]
        changes_names = self.removed or self.retyped or self._moves_unnamed_rows()
        self.index = NameIndex(visit.definition) if changes_names and self._may_be_used() else None

    def _moves_unnamed_rows(self) -> bool:
        """A first id in a file also gives the other rows new names, those of their lines."""
        unnamed = [line.key for line in self.lines.values() if line.place is not None and not _id_of(line)]
        new = [row for row in self.edits.rows if row.key is None or self.lines[row.key].place is None]
        return bool(unnamed) and any(row.cells.get(_ID) or row.after is None or row.after < unnamed[-1] for row in new)

    def _may_be_used(self) -> bool:
        """False if nothing could name a row, which spares reading a long worksheet again."""
        definition = self.visit.definition
        shapes = subject_at(definition, self.namespace[:2]).shape.walk()
        return not is_bare(self.visit) and (
            sum(len(definition.entries(section)) for section in NAMED_SECTIONS) > 1
            or any(each.refers and "rows" in each.refers.targets for each in shapes)
            or any(".rows" in "".join(line.cells.values()) for line in self.lines.values())
        )

    def find_ids_to_write(self) -> Edits | None:
        """If a row that is in use is known by its place, every row is to keep its present name as an id."""
        if self.index is None:
            return None
        placed = {symbol: place for symbol, place in self.index.placed.items() if symbol.namespace == self.namespace}
        uses = [use for use in self.index.uses if use.symbol in placed and use.role != "definition"]
        if not uses:
            return None
        keys = {line.place: line.key for line in self.lines.values()}
        if not keys.keys() >= set(placed.values()):
            message = _("this names a row by its number, which the change would alter; give the file an id column")
            raise RiskloomError(message, uses[0].position)
        if self.visit.page and self.visit.data.get("confirmed") != "ids":
            heading = _("These places name a row by its number, which this change would alter")
            raise Question(heading, list_places(self.visit, uses), _("Keep the numbers as ids, and go on"), "ids")
        return Edits(rows=[RowEdit(key=keys[place], cells={_ID: symbol.name}) for symbol, place in placed.items()])

    def _list_renames(self) -> dict[int, str]:
        """The new id of each row that stays the same row. A paste over several cells may have made it another."""
        counts = Counter(map(_id_of, self.lines.values())) if self.retyped else Counter()
        unique = {line.key for line in self.retyped if not _id_of(line) or counts[_id_of(line)] == 1}
        is_one_cell = sum(len(row.cells) for row in self.edits.rows) == 1
        return {
            row.key: row.cells[_ID]
            for row in self.edits.rows
            if row.key in unique and row.cells.get(_ID) and (is_one_cell or _ID not in row.spread)
        }

    def ask_if_used(self) -> None:
        if self.index:
            renames = self._list_renames()
            lost = (line.place for line in (*self.removed, *self.retyped) if line.key not in renames)
            places = [(*self.namespace, place) for place in lost if place is not None]
            ask_if_used(self.visit, places, self.index, "" if self.edits.removed else _("Change it anyway"))

    def save_a_rename(self, action: Action) -> bool:
        """Rename the first of the rows that get another id and are in use, if there is one. Its id leaves the edits."""
        for key, name in self._list_renames().items():
            symbol = Symbol(self.namespace, _id_of(self.lines[key]))
            if self.index and self.index.uses_of(symbol):
                action = replace(action, spot={**action.spot, "column": _ID, "key": key})
                save_rename(self.visit, self.index, symbol, name, action)
                del next(row for row in self.edits.rows if row.key == key).cells[_ID]
                return True
        return False


def _id_of(line: Line) -> str:
    return line.cells.get(_ID, "")
