"""What the study's CSV and XLSX files hold, in the form in which the study itself is searched for names."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cache, partial
from typing import Any

from riskloom.core.field_shapes import Subject, members, shape_of
from riskloom.core.fields import Fields, written
from riskloom.core.kinds import Slot
from riskloom.core.references import Mention
from riskloom.formats.yaml_nodes import Text
from riskloom.study.definition import Definition
from riskloom.study.evaluation import Evaluation
from riskloom.values.errors import Position, RiskloomError
from riskloom.values.formulas import Formula
from riskloom.worksheets import Row, RowSource, Worksheet
from riskloom.worksheets.header import Header
from riskloom.worksheets.sheet import Sheet

UNWRITTEN_ID = "(id)"
"""Among a row's cells: the name that it has in place of an id."""
_Placing = Callable[[Text], Text]


class HeaderText(Text):
    """A column's header, or the words of it that are a name, as `Alarm` is in `Alarm PFD`."""


def rows_in_files(definition: Definition) -> Iterator[Subject]:
    """A file that cannot be read gives no rows."""
    study = Evaluation(definition)
    for name in definition.entries("analyses"):
        with suppress(RiskloomError):
            inputs = definition.inputs(name).accepted()
            tables: dict[tuple[str, ...], object] = {
                (): inputs,
                **{(key,): value for key, value in vars(inputs).items()},
            }
            for path, table in tables.items():
                if isinstance(table, RowSource) and table.file and isinstance(owner := study.analysis(name), Worksheet):
                    sheet, shape = owner.read_sheet(table, *path) if path else owner.sheet, shape_of(table.row_type())
                    for place, cells in enumerate(_read_rows(sheet)):
                        yield Subject(("analyses", str(name), *path, "rows", place), shape, cells)


def list_mentions(definition: Definition) -> Iterator[Mention]:
    """Those of every analysis, with each field's place from the study's root."""
    study = Evaluation(definition)
    for name in definition.entries("analyses"):
        with suppress(RiskloomError):
            for mention in study.analysis(name).list_mentions():
                yield mention._replace(field=("analyses", str(name), *mention.field))


def _read_rows(sheet: Sheet) -> Iterator[dict[str, Any]]:
    """The headers of the user's own columns count once, with the first row under them."""
    last = None
    for row in sheet.rows:
        node: Any = row._node
        header, cells = node.records.header, _cells_of(row, partial(_place_key, row))
        own = header.other_columns if header is not last else []
        cells["extra"] = {_in_header(header, column, header.title(column)): "" for column in own}
        last = header
        if "id" not in cells:
            cells[UNWRITTEN_ID] = row.id
        yield cells


def _place_key(row: Row, key: Text) -> Text:
    """A key that was taken from the header of one of the user's own columns stands there, and not in the row."""
    node: Any = row._node
    records, header = node.records, node.records.header
    for column in header.other_columns:
        title, is_own_cell = header.title(column), key.position == records.position(node.place, column)
        if key == title or (is_own_cell and key in title and key not in records.rows[node.place][column]):
            return _in_header(header, column, key)
    return key


def _in_header(header: Header, column: int, text: str) -> HeaderText:
    """A header may be several rows deep."""
    cells = {row: "".join(header.grid.rows[row][column : column + 1]) for row in range(header.top, header.below)}
    row = next((row for row, cell in cells.items() if cell and (text in cell or text.startswith(cell))), header.top)
    return HeaderText(text, header.grid.position(row, column))


@cache
def _fields_with_names(model: type[Fields]) -> list[tuple[str, str]]:
    """Each that could hold a name or a label, with its key."""
    shapes = {key: each.shape for key, each in members(model).items() if key != "extra"}
    keys = {name: info.alias or name for name, info in model.model_fields.items()}
    useful = {key for key, shape in shapes.items() if shape.form != "text" or shape.refers or key == "label"}
    return [(name, key) for name, key in keys.items() if key in useful]


def _cells_of(fields: Fields, place_key: _Placing) -> dict[str, Any]:
    values = vars(written(fields))
    return {
        key: _as_written(value, fields.position_of(key), place_key)
        for name, key in _fields_with_names(type(fields))
        if (value := values[name]) and not isinstance(value, int | float) and fields.given(key)
    }


def _as_written(value: object, position: Position | None, place_key: _Placing) -> Any:
    if isinstance(value, Slot):
        formula = value.formula
        return Text(formula.text if isinstance(formula, Formula) and formula.paths else "", value.position)
    if isinstance(value, Fields):
        return _cells_of(value, place_key)
    inner = partial(_as_written, position=position, place_key=place_key)
    if isinstance(value, Mapping):
        return {place_key(inner(key)): inner(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(inner, value))
    return Text(value, getattr(value, "position", None) or position) if isinstance(value, str) else Text("", position)
