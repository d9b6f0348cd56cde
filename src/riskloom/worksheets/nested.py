"""Fields with parts, such as a row's layers, from the flat cells of a file."""

import json
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import pydantic

from riskloom.core.field_shapes import shape_of
from riskloom.core.fields import Fields
from riskloom.core.input_validation import keys_of, models_in
from riskloom.formats.yaml_nodes import Items, Map, Node, Text, as_nodes, read_yaml
from riskloom.values.errors import Position, Problems, RiskloomError
from riskloom.values.language import _
from riskloom.worksheets.columns import Declared, columns_of
from riskloom.worksheets.header_units import header_unit, with_header_unit
from riskloom.worksheets.row import Row
from riskloom.worksheets.scores import written_score
from riskloom.worksheets.words import plain, says_nothing


@cache
def model_of(row: type[Row], names: tuple[str, ...]) -> type[Fields]:
    """A model of some of a row's fields alone."""
    fields: dict[str, Any] = {name: (row.model_fields[name].annotation, row.model_fields[name]) for name in names}
    return pydantic.create_model(row.__name__, __base__=Fields, **fields)


def nested_fields(row: type[Row]) -> list[Declared]:
    return [each for name, each in columns_of(row).items() if each.form == "nested" and name != "extra"]


@cache
def is_list_of_names(declared: Declared) -> bool:
    """Whether a field with parts may also be written as names alone, as the layers of a LOPA may."""
    shape = shape_of(declared.info.annotation, tuple(declared.info.metadata))
    refers_to_entries = declared.form == "nested" and bool(shape.refers and shape.refers.targets)
    return refers_to_entries and isinstance(shape.expanded(Items([Text("a")])), dict)


def _as_entries(text: Text) -> Text:
    """In `alarm; bund: 0.01`, the name that stands alone is an entry that says nothing more."""
    if "; " not in text or "\n" in text or text.startswith(("[", "{")):
        return text
    parts = [part.strip() for part in text.split("; ")]
    return Text(
        "; ".join(part if ": " in part else f"{json.dumps(part, ensure_ascii=False)}: ~" for part in parts),
        text.position,
    )


def nested_nodes(
    row: type[Row], whole: Mapping[str, Text], others: Mapping[str, Text], position: Position | None
) -> Map:
    """What a study would write. `whole` has a cell for a field, and `others` are the further cells by header."""
    made = Map()
    made.position = position
    for name, text in whole.items():
        if not says_nothing(text):
            made[name] = _parsed(_as_entries(text) if is_list_of_names(columns_of(row)[name]) else text)
    for name, value in row.gather({title: text for title, text in others.items() if not find_part(title, row)}).items():
        if value or name not in made:
            made[name] = as_nodes(value, position)
    for title, text in others.items():
        if not says_nothing(text):
            _place(made, find_part(title, row), with_header_unit(text, title))
    for declared in nested_fields(row):
        if declared.column.rest:
            made[declared.name] = as_nodes(_rest(others, declared), position)
    return made


def _rest(cells: Mapping[str, Text], declared: Declared) -> dict[str, Text]:
    if declared.kind is None:
        return dict(cells)
    numbers = {title: written_score(text) for title, text in cells.items()}
    return {title: Text(repr(number), cells[title].position) for title, number in numbers.items() if number is not None}


@cache
def find_part(title: str, row: type[Row]) -> tuple[str, ...]:
    """The part that a header names: `weibull.shape`, `Weibull shape` or `layers.alarm.pfd`."""
    name = header_unit(title).title
    for declared in nested_fields(row):
        first, dot, rest = name.partition(".")
        if dot and rest and plain(first) == plain(declared.name):
            return declared.name, *(part.strip() for part in rest.split("."))
        for key in (key for model in models_in(declared.annotation) for key in keys_of(model)):
            if plain(name) == plain(f"{declared.name} {key}"):
                return declared.name, key
    return ()


def _place(root: Map, path: Sequence[str], text: Text) -> None:
    if not path:
        return
    node: Node = root
    for step in path[:-1]:
        if isinstance(node, Map):
            node = node.setdefault(Text(step, text.position), as_nodes({}, text.position))
    if not isinstance(node, Map) or path[-1] in node:
        raise RiskloomError(_("two columns give {name}; keep one", name=".".join(path)), text.position)
    node[Text(path[-1], text.position)] = text


def _parsed(text: Text) -> Node:
    """A cell such as `alarm: 0.1; bund: {pfd: 0.01}`, or a single value."""
    if ": " not in text and not text.startswith(("[", "{")):
        return text
    problems = Problems()
    source = text if text.startswith(("[", "{")) or "\n" in text else "\n".join(map(str.strip, text.split("; ")))
    try:
        node = read_yaml(str(source), "", problems)
        problems.refuse_if_any()
    except RiskloomError as error:
        raise RiskloomError(error.problems[0].message, text.position) from None
    return as_nodes(_unplaced(node), text.position)


def _unplaced(node: Node) -> object:
    if isinstance(node, Map):
        return {str(key): _unplaced(value) for key, value in node.items()}
    return str(node) if isinstance(node, str) else list(map(_unplaced, node))
