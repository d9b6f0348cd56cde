"""Rows that are written in the study."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from riskloom.formats.table_edits import Moves
from riskloom.formats.yaml_edits import Data, Edit, Insert, Place, Put, Remove, plain
from riskloom.formats.yaml_nodes import Items, Map, Node, Text
from riskloom.formats.yaml_writing import Writer
from riskloom.values.errors import Position, RiskloomError
from riskloom.values.language import _
from riskloom.web.editing import change
from riskloom.web.grid.model import Column, Edits, Line, RowEdit, Saved, give_ids, with_absent
from riskloom.web.grid.tables import TableOf
from riskloom.web.history import Action
from riskloom.web.request_context import Visit
from riskloom.worksheets.cells import split_names
from riskloom.worksheets.columns import Declared, columns_of
from riskloom.worksheets.nested import is_list_of_names, nested_nodes


class _Cell(NamedTuple):
    path: Place
    """From its row."""
    node: Node


class StudyRows:
    def __init__(self, visit: Visit, table: TableOf) -> None:
        self.visit, self.table, self.declared = visit, table, columns_of(table.row)
        self.by_key = {each.info.alias or name: each for name, each in self.declared.items()}
        rows = table.given("rows") or Items()
        self.nodes = [row for row in rows if isinstance(row, Map)]
        if not isinstance(rows, Items) or len(self.nodes) < len(rows):
            raise RiskloomError(_("rows must be a list, with the fields of one row in each item"), rows.position)
        own = (key for key, each in self.by_key.items() if each.name != "extra" and not each.column.rest)
        self._plain_keys = {key: f"field:{self.by_key[key].name}" for key in own}
        self.lines = [Line(place, self._texts(node), place) for place, node in enumerate(self.nodes)]
        used = dict.fromkeys(key for line in self.lines for key in line.cells)
        wanted = self._usual() | {key.removeprefix("field:") for key in used}
        present = [Column(f"field:{name}", each.label, each) for name, each in self.declared.items() if name in wanted]
        present += [Column(key, key.removeprefix("extra:")) for key in used if key.startswith("extra:")]
        self.columns = with_absent(present, self.declared)

    def _usual(self) -> set[str]:
        """The columns that stand ready before anything is written in them."""
        own = [each for name, each in self.declared.items() if name != "extra" and not each.column.rest]
        if len(self.nodes) < 2:
            is_about_assets = "asset" in self.table.row.signature or self.declared["asset"].info.is_required()
            return {each.name for each in own if not each.column.after and (each.name != "asset" or is_about_assets)}
        return {each.name for each in own if each.info.is_required()}

    def _texts(self, row: Map) -> dict[str, str]:
        usual = {self._plain_keys[k]: v.strip() for k, v in row.items() if k in self._plain_keys and isinstance(v, str)}
        return usual if len(usual) == len(row) else {key: self._text(key, cell.node) for key, cell in self._cells(row)}

    def _cells(self, row: Map) -> Iterator[tuple[str, _Cell]]:
        for key, node in row.items():
            declared = self.by_key.get(key) or self._meant(key, row)
            if declared is None:
                yield f"extra:{key}", _Cell((key,), node)
            elif declared.name != "extra" and not declared.column.rest:
                yield f"field:{declared.name}", _Cell((key,), node)
            elif isinstance(node, Map):
                yield from ((f"extra:{title}", _Cell((key, title), each)) for title, each in node.items())

    def _meant(self, key: str, row: Map) -> Declared | None:
        """The field that a key is another name of, as `action` is of `actions`."""
        with suppress(ValueError):
            whole, rest = (
                self.table.row.expand(each) for each in (row, Map(pair for pair in row.items() if pair[0] != key))
            )
            if isinstance(whole, Map) and isinstance(rest, Map):
                found = (self.by_key.get(name) for name in whole.keys() - rest.keys())
                return next((each for each in found if each and each.name != "extra" and not each.column.rest), None)
        return None

    def _column(self, key: str) -> Declared | None:
        return self.declared[key.removeprefix("field:")] if key.startswith("field:") else None

    def _has_source(self, key: str, node: Node | None) -> bool:
        """Whether a value is written with where it came from, which an edit must leave."""
        declared = self._column(key)
        is_nested = declared is not None and declared.form == "nested"
        return isinstance(node, Map) and isinstance(node.get("value"), Text) and not is_nested

    def _text(self, key: str, node: Node) -> str:
        declared = self._column(key)
        if isinstance(node, Map) and self._has_source(key, node):
            node = node["value"]
        is_list = isinstance(node, Items) and all(isinstance(each, str) for each in node)
        if declared and is_list and (declared.form == "names" or is_list_of_names(declared)):
            return "; ".join(map(str, node))
        if declared and isinstance(node, Map) and is_list_of_names(declared) and (text := _listed(node)):
            return text
        return node.strip() if isinstance(node, str) else Writer().flow(plain(node))

    def spot(self, position: Position, message: str) -> tuple[int, str | None] | None:
        """A whole row may stand on one line. The cell is then the one that the message starts with."""
        spots: list[tuple[int, str | None]] = []
        for place in self._places_near(position):
            row = self.nodes[place]
            spots += [(place, None)] * (row.position == position)
            for key, cell in self._cells(row):
                spots += [(place, key)] * (position in {row.key_position(str(cell.path[0])), *_positions_in(cell.node)})
        if len({place for place, _key in spots}) != 1:
            return None
        named = (each for each in spots if each[1] and re.match(rf"{re.escape(each[1].partition(':')[2])}\b", message))
        return next(named, spots[0] if len(spots) == 1 else (spots[0][0], None))

    def _places_near(self, position: Position) -> range:
        """The rows that begin on its line, and the one before them."""
        line = position.line or 0
        return range(max(bisect_left(self._starts, line) - 1, 0), bisect_right(self._starts, line))

    @cached_property
    def _starts(self) -> list[int]:
        return [(row.position and row.position.line) or 0 for row in self.nodes]

    def _carry_down(self, edits: Edits) -> None:
        """In a file, a blank node repeats the one above. The study has no such rule, so here it is written out.

        That is done for the grouping cells that the user has just passed over, up to the first that starts a new group.
        """
        order = [f"field:{name}" for name in self.declared]
        groups = [f"field:{name}" for name, each in self.declared.items() if each.column.fill]
        cells = {line.key: line.cells for line in self.lines}
        last: dict[int | None, Mapping[str, str]] = {}
        for row in edits.rows if groups else ():
            old = {} if row.key is None else cells[row.key]
            under = row.after if row.key is None else row.key - 1
            above = last.get(under) or cells.get(-1 if under is None else under, {})
            reached = [
                max((order.index(k) for k in each if each[k] and k in order), default=0) for each in (old, row.cells)
            ]
            for key in groups:
                own = row.cells.get(key) or old.get(key, "")
                if own and own != above.get(key):
                    break
                if not own and above.get(key) and reached[0] < order.index(key) < reached[1]:
                    row.cells[key] = above[key]
            last[row.after if row.key is None else row.key] = {**old, **row.cells}

    def save(self, edits: Edits, action: Action) -> Saved:
        give_ids(edits.rows, self.lines)
        self._carry_down(edits)
        rows, new = self.table.place_of("rows"), [row for row in edits.rows if row.key is None]
        unders = [-1 if row.after is None else row.after for row in new]
        moves = Moves(edits.removed, Counter(unders))
        free = {under: iter(moves.new_rows(under)) for under in unders}
        places = [next(free[under]) for under in unders]
        steps = [step for row in edits.rows if row.key is not None for step in self._changes((*rows, row.key), row)]
        steps += [Remove((*rows, key)) for key in sorted(edits.removed, reverse=True)]
        for place, row in sorted(zip(places, new, strict=True), key=lambda pair: pair[0]):
            steps += [Insert((*rows, place), {}), *self._changes((*rows, place), row)]
        if steps:
            change(self.visit, steps, action=action, keeps_comments=not edits.removed)
        keys = [places.pop(0) if row.key is None else moves.start(row.key) for row in edits.rows]
        kept = (line.key for line in self.lines if line.key not in edits.removed)
        return Saved(keys, {old: moves.start(old) for old in kept if moves.start(old) != old})

    def _changes(self, place: Place, row: RowEdit) -> Iterator[Edit]:
        old = {} if row.key is None else dict(self._cells(self.nodes[row.key]))
        order = {column.key: index for index, column in enumerate(self.columns)}
        for key, text in sorted(row.cells.items(), key=lambda pair: order.get(pair[0], len(order))):
            cell = old.get(key)
            if text == (self._text(key, cell.node) if cell else ""):
                continue
            path = (*place, *(cell.path if cell else self._new_path(key)))
            if not text:
                yield Remove(path)
            elif cell and self._has_source(key, cell.node):
                yield Put((*path, "value"), text)
            else:
                yield Put(path, self._value(key, text, cell.node if cell else None))

    def _new_path(self, key: str) -> Place:
        """Where the other rows have this column, or else where the technique expects it."""
        if line := next((each for each in self.lines if key in each.cells), None):
            return dict(self._cells(self.nodes[line.key]))[key].path
        if declared := self._column(key):
            return (declared.info.alias or declared.name,)
        title = key.removeprefix("extra:")
        is_factor = any(each.column.rest for each in self.declared.values()) and title not in self.by_key
        return (title,) if is_factor else ("extra", title)

    def _value(self, key: str, text: str, old: Node | None) -> Data:
        declared = self._column(key)
        if declared and declared.form == "names":
            names = split_names(text, declared.column.commas)
            return names if len(names) > 1 or (names and isinstance(old, Items)) else text
        if declared and is_list_of_names(declared) and not re.search(r"[:\[{]", text):
            return split_names(text, commas=False)
        has_parts = declared and (declared.form == "nested" or declared.column.categories)
        if declared and (has_parts or (declared.is_numeric and re.fullmatch(r"\{.*\}", text))):
            parsed = nested_nodes(self.table.row, {declared.name: Text(text)}, {}, None).get(declared.name, text)
            value: Data = plain(parsed)
            return value
        return text


def _listed(entries: Map) -> str:
    """Such as `alarm; bund: {pfd: 0.01}`. Empty if that would not be read back as the same."""
    flow = Writer().flow
    parts = [f"{flow(name)}: {flow(plain(fields))}" if fields else flow(name) for name, fields in entries.items()]
    return "" if any(";" in part or part[0] in "\"'" for part in parts) else "; ".join(parts)


def _positions_in(node: Node) -> Iterator[Position | None]:
    yield node.position
    if isinstance(node, Map):
        yield from (getattr(key, "position", None) for key in node)
    for part in node.values() if isinstance(node, Map) else node if isinstance(node, Items) else ():
        yield from _positions_in(part)
