"""What a declaration says a field holds: a value, a group of fields, named entries or a list."""

import typing
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, TypeAlias

from pydantic import BeforeValidator

from riskloom.core.fields import Expression, Fields, field
from riskloom.core.input_validation import keys_of
from riskloom.core.kinds import Kind
from riskloom.core.references import NOTHING, Levels, Refers
from riskloom.formats.files import SourceFile
from riskloom.formats.yaml_edits import Place
from riskloom.formats.yaml_nodes import Text, as_nodes
from riskloom.values.errors import RiskloomError
from riskloom.values.formulas import Formula

Form: TypeAlias = Literal[
    "text", "name", "formula", "file", "date", "choice", "free", "number", "group", "entries", "list"
]
_SCALARS: dict[object, Form] = {str: "text", Text: "name", Formula: "formula", SourceFile: "file", date: "date"}


class LongNumber(Fields):
    """The long form of any number."""

    value: Expression = field("Value: a number with its unit, or a formula")
    source: str = field("Source: where it comes from", "")
    label: str = field("Label: its name in the report", "")
    notes: str = field("Notes: anything that a reader should know", "")
    confidential: bool = field("Confidential: the public edition of the report leaves it out", False)


@dataclass(frozen=True)
class FieldShape:
    form: Form
    model: type[Fields] | None = None
    item: "FieldShape | None" = None
    choices: tuple[str, ...] = ()
    example: str = ""
    expanders: tuple[Callable[[Any], object], ...] = ()
    refers: Refers | None = None
    """What its text refers to, or for named entries, their keys."""

    def expanded(self, node: Any) -> Any:
        """`node` in the long form that its short form stands for. What is blank is an empty mapping or list."""
        if node == "":
            return [] if self.form == "list" else {} if self.model or self.item else node
        for expand in self.expanders:
            try:
                node = expand(node)
            except (ValueError, RiskloomError):
                break  # it is shown as it is written, with the refusal beside it
        return node

    def fits(self, view: object) -> bool:
        return isinstance(view, list if self.form == "list" else dict if self.model or self.item else str)

    def for_data(self, view: object) -> "FieldShape":
        """This shape, or one that can show `view` where this cannot."""
        if self.fits(view):
            return self
        free = replace(FREE, refers=self.refers) if self.form == "free" else FREE
        if isinstance(view, str):
            return free
        return (
            FieldShape("list", item=free)
            if isinstance(view, list)
            else FieldShape("entries", item=free, refers=NOTHING)
        )

    def of(self, key: str | int) -> "FieldShape":
        declared = members(self.model).get(str(key)) if self.model else None
        return declared.shape if declared else self.item or FREE

    def walk(self, above: tuple[type[Fields], ...] = ()) -> Iterator["FieldShape"]:
        """Itself and all that it declares, each before its parts. A group that holds itself is not entered again."""
        yield self
        if self.model and self.model not in above:
            for member in members(self.model).values():
                yield from member.shape.walk((*above, self.model))
        elif self.item:
            yield from self.item.walk(above)


class Member(NamedTuple):
    shape: FieldShape
    meaning: str
    required: bool
    default: str


FREE = FieldShape("free")


def as_value(node: object) -> object:
    return {"value": node} if isinstance(node, str) else node


@cache
def members(model: type[Fields]) -> dict[str, Member]:
    return {
        key: Member(
            shape_of(info.annotation, tuple(info.metadata)),
            info.description or key,
            info.is_required(),
            str(as_nodes(info.default, None)) if isinstance(info.default, str | int | float) else "",
        )
        for key, info in keys_of(model).items()
    }


def shape_of(annotation: Any, metadata: tuple[Any, ...] = ()) -> FieldShape:
    levels = next((each.each for each in metadata if isinstance(each, Levels)), ())
    return _referring(_undeclared_shape(annotation, metadata), levels)


def _referring(shape: FieldShape, levels: tuple[Refers | None, ...]) -> FieldShape:
    if not levels:
        return shape
    if shape.item and shape.form == "list":
        return replace(shape, item=_referring(shape.item, levels))
    return replace(shape, refers=levels[0], item=shape.item and _referring(shape.item, levels[1:]))


def _undeclared_shape(annotation: Any, metadata: tuple[Any, ...]) -> FieldShape:
    if kind := next((each for each in metadata if isinstance(each, Kind)), None):
        return FieldShape("number", LongNumber, example=kind.example if kind.dimension else "", expanders=(as_value,))
    origin, parts = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is Annotated:
        return _undeclared_shape(parts[0], (*parts[1:], *metadata))
    if origin in (typing.Union, UnionType):
        branches = [part for part in parts if part is not NoneType]
        return _undeclared_shape(branches[0], metadata) if len(branches) == 1 else FREE
    shape = _bare_shape(annotation, origin, parts)
    before: list[Any] = [each.func for each in reversed(metadata) if isinstance(each, BeforeValidator)]
    return replace(shape, expanders=(*before, *shape.expanders))


def _bare_shape(annotation: Any, origin: Any, parts: tuple[Any, ...]) -> FieldShape:
    if origin is Literal or annotation is bool:
        return FieldShape("choice", choices=tuple(map(str, parts)) or ("true", "false"))
    if isinstance(origin, type) and issubclass(origin, Mapping):
        return FieldShape("entries", item=shape_of(parts[1]), choices=shape_of(parts[0]).choices)
    if isinstance(origin, type) and issubclass(list, origin):
        return FieldShape("list", item=shape_of(parts[0]))
    if isinstance(annotation, type) and issubclass(annotation, Fields):
        return FieldShape("group", annotation, expanders=(annotation.expand,))
    return FieldShape(_SCALARS.get(annotation, "free"))


class Subject(NamedTuple):
    """A part of a study: where it is, what it should be, and what is written there."""

    path: Place
    shape: FieldShape
    node: Any

    def opened(self) -> tuple[FieldShape, Any]:
        """The shape and the long form that a form shows."""
        view = self.shape.expanded(self.node)
        return self.shape.for_data(view), view

    def parts(self) -> Iterator["Subject"]:
        shape, view = self.opened()
        if not isinstance(view, str):
            for key, node in view.items() if isinstance(view, dict) else enumerate(view):
                yield Subject((*self.path, key if isinstance(key, int) else str(key)), shape.of(key), node)

    def part(self, key: str | int) -> "Subject":
        """A part that is not written is blank."""
        shape, view = self.opened()
        there = key in view if isinstance(view, dict) else isinstance(view, list) and key in range(len(view))
        return Subject((*self.path, key), shape.of(key), view[key] if there else "")

    def walk(self) -> Iterator["Subject"]:
        """Itself and all that is in it, each before its parts."""
        yield self
        for part in self.parts():
            yield from part.walk()
