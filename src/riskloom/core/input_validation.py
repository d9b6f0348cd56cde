"""Reads YAML nodes into `Fields`, and turns what pydantic objects to into messages with positions."""

import typing
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, TypeVar

import pydantic
from pydantic_core import ErrorDetails

from riskloom.core.fields import Fields, Reading, Sourced
from riskloom.core.kinds import Slot
from riskloom.formats.yaml_nodes import Items, Map, Node
from riskloom.values.errors import Position, Problem, suggestion
from riskloom.values.formulas import Path
from riskloom.values.language import _

F = TypeVar("F", bound=Fields)


def read_fields(model: type[F], node: Node, path: Path, reading: Reading) -> F | None:
    """`node` as a `model`, or `None` if it cannot be one. Every fault goes to `reading.problems`."""
    try:
        fields = model.model_validate(node, context=reading)
    except pydantic.ValidationError as error:
        reading.problems.found.extend(_problems(error.errors(), model, node, path))
        reading.problems.found.extend(_hidden_problems(error.errors(), model, node, reading))
        return None
    _name_slots(fields, path)
    return fields


def keys_of(model: type[Fields]) -> dict[str, pydantic.fields.FieldInfo]:
    """A model's fields, by the key that a study writes."""
    if not model.__pydantic_complete__:
        model.model_rebuild()
    return {info.alias or name: info for name, info in model.model_fields.items()}


def models_in(annotation: Any) -> list[type[Fields]]:
    """The `Fields` classes that an annotation holds, through lists, mappings and unions."""
    if isinstance(annotation, type) and issubclass(annotation, Fields):
        return [annotation]
    return [model for part in typing.get_args(annotation) for model in models_in(part)]


def _name_slots(value: object, path: Path, source: str = "") -> None:
    if isinstance(value, Slot):
        value.path = path
        value.source = value.source or (source if value.position else "")
        if not path[-1].isdigit():
            value.name = path[-1]
    elif isinstance(value, Fields):
        source = (value.source if isinstance(value, Sourced) else "") or source
        for name, info in type(value).model_fields.items():
            if (inner := value.__dict__[name]) and not isinstance(inner, str | int | float):
                _name_slots(inner, (*path, info.alias or name), source)
    elif isinstance(value, dict):
        for key, item in value.items():
            _name_slots(item, (*path, str(key)), source)
    elif isinstance(value, list | tuple):
        for place, item in enumerate(value, 1):
            _name_slots(item, (*path, str(getattr(item, "id", "") or place)), source)


def _problems(errors: Sequence[ErrorDetails], model: type[Fields], root: Node, path: Path) -> Iterator[Problem]:
    meant = set()
    for error in errors:
        if error["type"] == "extra_forbidden":
            *parent, key = error["loc"]
            hint = suggestion(key, _keys_at(model, parent))
            meant |= {(*parent, known) for known in _keys_at(model, parent) if hint == suggestion(known, [known])}
            owner = _find(root, parent)[1] or path[-1]
            message = _("{key} is not a field of {name}", key=key, name=owner) + hint
            yield Problem(message, _find(root, error["loc"])[0])
    for error in errors:
        if error["type"] != "extra_forbidden" and not (error["type"] == "missing" and error["loc"] in meant):
            position, name = _find(root, error["loc"])
            yield Problem(_message(error, name or path[-1]), getattr(error["input"], "position", None) or position)


def _hidden_problems(errors: Sequence[ErrorDetails], model: type[Fields], root: Node, first: Reading) -> list[Problem]:
    """One misspelt key stops the checks of every mapping around it, so they are made again without it."""
    if any(error["type"] != "extra_forbidden" for error in errors):
        return []
    second = Reading(first.files, passes_unknown_keys=True)
    with suppress(pydantic.ValidationError):
        model.model_validate(root, context=second)
    at_fault = {_find(root, error["loc"][:-1])[0] for error in errors}
    return [problem for problem in second.problems.found if problem.position not in at_fault]


def _find(node: Node, steps: Sequence[str | int]) -> tuple[Position | None, str]:
    """The position and key of the deepest node on the way. Steps that name a union's branch are passed over."""
    position, name = node.position, ""
    for step in steps:
        if isinstance(node, Map) and str(step) in node:
            position, name, node = node.key_position(str(step)), str(step), node[str(step)]
        elif isinstance(node, Items) and isinstance(step, int) and step < len(node):
            node = node[step]
            position = node.position
    return position, name


def _keys_at(model: type[Fields], steps: Sequence[str | int]) -> list[str]:
    return list(dict.fromkeys(key for found in _models_at(model, steps) for key in keys_of(found)))


def _models_at(annotation: Any, steps: Sequence[str | int]) -> list[type[Fields]]:
    if isinstance(annotation, type) and issubclass(annotation, Fields):
        if not steps:
            return [annotation]
        info = keys_of(annotation).get(str(steps[0]))
        return _models_at(info.annotation if info else annotation, steps[1:])
    origin = typing.get_origin(annotation)
    is_container = isinstance(origin, type) and issubclass(origin, typing.Collection)
    if is_container and not steps:
        return []
    return [found for part in typing.get_args(annotation) for found in _models_at(part, steps[is_container:])]


def _message(error: ErrorDetails, name: str) -> str:
    kind, context, given = error["type"], error.get("ctx", {}), error["input"]
    if kind == "value_error":
        return str(context["error"])
    if kind == "missing":
        return _("{name} has no {key}; add it", name=name, key=error["loc"][-1])
    if kind in ("literal_error", "enum"):
        choices = [choice.strip("'") for choice in str(context["expected"]).replace(" or ", ", ").split(", ")]
        return _("{name} cannot be {value}", name=name, value=str(given)[:80]) + suggestion(given, choices)
    if kind in ("dict_type", "mapping_type", "model_type", "model_attributes_type"):
        return _("{name} needs entries of the form name: value, indented under it", name=name)
    if kind in ("list_type", "tuple_type", "sequence_str", "is_instance_of"):
        return _("{name} needs a list, such as [a, b]", name=name)
    if kind == "string_type":
        return _("{name} needs text; put it in quotes if it has a colon or starts with a bracket", name=name)
    if kind.startswith("bool"):
        return _("{name} needs true or false", name=name)
    if kind.startswith("int"):
        return _("{name} needs a whole number", name=name)
    if kind == "too_short":
        return _("{name} has too few entries; the least is {limit}", name=name, limit=context["min_length"])
    if kind == "too_long":
        return _("{name} has too many entries; the most is {limit}", name=name, limit=context["max_length"])
    return _("{name} cannot be {value}", name=name, value=str(given)[:80])
