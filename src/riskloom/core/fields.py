"""Typed inputs. A method declares its fields once; reading, errors, the schema and the forms all follow from that."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from dataclasses import field as dataclass_field
from datetime import date
from functools import reduce
from operator import getitem
from pathlib import Path as FilePath
from typing import TYPE_CHECKING, Annotated, Any, Generic, Protocol, Self, TypeAlias, TypeVar

import pydantic
from pydantic_core import core_schema

from riskloom.core.kinds import SCALAR_SCHEMA, Slot
from riskloom.core.references import ASSET, NOTHING, Declaration, levels_of
from riskloom.formats.encodings import encoding_named
from riskloom.formats.files import Files, SourceFile
from riskloom.formats.yaml_nodes import Map, Text
from riskloom.values.errors import Position, Problem, Problems, RiskloomError
from riskloom.values.formulas import Formula, parse_formula
from riskloom.values.language import _
from riskloom.values.quantity import Number

T = TypeVar("T")
F = TypeVar("F", bound="Fields")


class NumberSource(Protocol):
    """The part of a study that bound fields need."""

    def number(self, slot: Slot) -> Any: ...

    def complement(self, slot: Slot) -> Number: ...


@dataclass
class Reading:
    """What is gathered while fields are read. It is pydantic's validation context."""

    files: Files
    problems: Problems = dataclass_field(default_factory=Problems)
    slots: list[Slot] = dataclass_field(default_factory=list)
    passes_unknown_keys: bool = False
    """For a second reading, which looks for the faults that unknown keys hid from the first."""
    traces_ratings: bool = True
    """If not, a rating that is a bare number is read as that number, which is faster, and `explain` stops before it."""


def field(meaning: str, default: Any = ..., *, alias: str | None = None, refers: Declaration | None = None) -> Any:
    """Declare a field. `meaning` is "Label: one line that explains it". A number's default is written as in a study.

    `refers` says what its names refer to. For a mapping it speaks of the keys; a tuple goes on to the inner levels.
    """
    check_default: Any = isinstance(default, str | int | float)
    info = pydantic.Field(default, description=meaning, alias=alias, validate_default=check_default)
    if refers is not None:
        info.metadata.append(levels_of(refers))
    return info


class _Structure(Generic[T]):
    def __init__(self, build: Callable[[Any], T]) -> None:
        self.build = build
        self.__doc__ = build.__doc__

    def __call__(self, fields: "Fields") -> T:
        return self.__get__(fields, type(fields))

    def __get__(self, fields: "Fields | None", owner: type) -> T:
        if fields is None:
            return self  # type: ignore[return-value]
        if self not in fields._structures:
            try:
                fields._structures[self] = self.build(fields._origin)
            except RiskloomError as error:
                fields._structures[self] = error.at(fields.position)
        built: T = fields._structures[self]
        if isinstance(built, RiskloomError):
            raise RiskloomError(built.problems)
        return built


class Fields(pydantic.BaseModel):
    """A mapping in a study. As read, its numbers are unevaluated; once `bound`, each is computed on use."""

    model_config = pydantic.ConfigDict(
        extra="forbid", defer_build=True, protected_namespaces=(), ignored_types=(_Structure,)
    )
    __slots__ = ("_node", "_origin", "_structures", "_study")
    if TYPE_CHECKING:
        _node: Map = pydantic.PrivateAttr()
        _origin: Self = pydantic.PrivateAttr()
        _structures: dict[object, Any] = pydantic.PrivateAttr()
        _study: NumberSource = pydantic.PrivateAttr()

    @classmethod
    def expand(cls, node: object) -> object:
        """Override to accept a short form, by returning the mapping that it stands for."""
        return node

    def problems(self) -> Iterator[Problem]:
        """Override to refuse fields that do not fit together. Numbers are not evaluated yet: only given or `None`."""
        yield from ()

    @property
    def position(self) -> Position | None:
        return self._node.position

    def position_of(self, name: str) -> Position | None:
        """Where the key `name` is written, or else where this mapping is."""
        return self._node.key_position(name)

    def given(self, *names: str) -> list[str]:
        """Those of the keys `names` that the user wrote."""
        return [name for name in names if name in self._node]

    def complement(self, name: str, *keys: str) -> Number:
        """1 − p for a probability field. If it is written as `1 - q`, this is q with all its digits."""
        slot = reduce(getitem, keys, getattr(self._origin, name))
        return self._study.complement(slot)

    def one_of(self, *names: str, required: bool = True) -> Iterator[Problem]:
        given = self.given(*names)
        if len(given) > 1:
            yield Problem(_("{names} say the same thing; keep one", names=", ".join(given)), self.position_of(given[1]))
        elif required and not given:
            yield Problem(_("one of these is needed here: {names}", names=", ".join(names)), self.position)

    @pydantic.model_validator(mode="wrap")
    @classmethod
    def _read(cls, node: object, build: Callable[[object], Self], info: pydantic.ValidationInfo) -> Self:
        expanded = {} if node == "" else cls.expand(node)
        assert info.context is not None
        has_unknown_keys = False
        if info.context.passes_unknown_keys and isinstance(expanded, dict):
            known = {declared.alias or name for name, declared in cls.model_fields.items()}
            has_unknown_keys = not known.issuperset(expanded)
            expanded = {key: value for key, value in expanded.items() if key in known}
        made = build(expanded)
        if encoding := made.__dict__.get("encoding"):
            made.__dict__.update({name: _encoded(value, encoding) for name, value in made.__dict__.items()})
        kept = Map(expanded) if isinstance(expanded, dict) else Map()
        kept.position = getattr(node, "position", None)
        _set(made, _node=kept, _origin=made, _structures={})
        if not has_unknown_keys:
            with info.context.problems.gathering(made.position):
                info.context.problems.found.extend(made.problems())
        return made

    def bound(self, study: NumberSource) -> Self:
        view = object.__new__(type(self))
        _set(view, _node=self._node, _origin=self._origin, _structures=self._structures, _study=study)
        return view

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name not in type(self).model_fields:
                return object.__getattribute__(self, name)
            written = self._origin.__dict__[name]
            value = _bind(written, self._study)
            if not isinstance(written, Slot):  # each use of a number is traced, so a number is never kept here
                self.__dict__[name] = value
            return value


class Sourced(Fields):
    """Fields whose numbers may share one source."""

    source: str = field("Source: where its numbers come from, unless one has its own", "")


def bare_number_as(key: str, node: object) -> object:
    """The short form in which a number, with or without its source, stands for the field `key`."""
    return {key: node} if isinstance(node, str) or (isinstance(node, dict) and "value" in node) else node


def _set(fields: Fields, **values: object) -> None:
    for name, value in values.items():
        object.__setattr__(fields, name, value)


def written(fields: F) -> F:
    """The fields as they were read, with each number still a `Slot`."""
    return fields._origin


def slots_in(given: object) -> Iterator[Slot]:
    """Every number in fields, or in a part of them as it was read."""
    if isinstance(given, Slot):
        yield given
    elif isinstance(given, Fields):
        yield from slots_in(vars(written(given)))
    elif isinstance(given, dict | list | tuple):
        for each in given.values() if isinstance(given, dict) else given:
            yield from slots_in(each)


def structure(build: Callable[[F], T]) -> _Structure[T]:
    """A property of `Fields` that depends on no number, such as a parsed file. It is built once, for every re-run.

    It may also decorate a function of the fields, in another module.
    """
    return _Structure(build)


def build_structures(fields: Fields) -> None:
    """Read the files and make the models that the fields stand for, computing nothing. Their faults are raised."""
    for owner in type(fields).__mro__:
        for each in vars(owner).values():
            if isinstance(each, _Structure):
                each(fields)


def _bind(value: object, study: NumberSource) -> Any:
    if isinstance(value, Slot):
        return study.number(value)
    if isinstance(value, Fields):
        return value.bound(study)
    if isinstance(value, dict):
        return _BoundMapping(value, study)
    if isinstance(value, list) or type(value) is tuple:
        return value if all(isinstance(item, str) for item in value) else _BoundSequence(value, study)
    return value


class _BoundMapping(Mapping[Any, Any]):
    def __init__(self, items: Mapping[Any, Any], study: NumberSource) -> None:
        self._items, self._study = items, study

    def __getitem__(self, key: object) -> Any:
        return _bind(self._items[key], self._study)

    def __contains__(self, key: object) -> bool:
        return key in self._items

    def __iter__(self) -> Iterator[Any]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)


class _BoundSequence(Sequence[Any]):
    def __init__(self, items: Sequence[Any], study: NumberSource) -> None:
        self._items, self._study = items, study

    def __getitem__(self, index: Any) -> Any:
        return _bind(self._items[index], self._study)

    def __len__(self) -> int:
        return len(self._items)


@dataclass(frozen=True)
class Scalar:
    """Annotates a type that is made from one piece of text. `convert` may raise `RiskloomError`."""

    convert: Callable[[Text, Reading], object]

    def __get_pydantic_core_schema__(self, source: object, handler: object) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(self._read)

    def __get_pydantic_json_schema__(self, schema: object, handler: object) -> dict[str, object]:
        return dict(SCALAR_SCHEMA)

    def _read(self, node: object, info: core_schema.ValidationInfo) -> object:
        if not isinstance(node, str):
            raise ValueError(_("one name or value is needed here, not a list or a mapping"))
        assert info.context is not None
        try:
            return self.convert(node if isinstance(node, Text) else Text(node), info.context)
        except RiskloomError as error:
            raise ValueError(error.problems[0].message) from None


def _name(text: Text, reading: Reading) -> Text:
    if not text.strip():
        raise RiskloomError(_("a name is needed here"))
    return text


_TIME_OF_DAY = r"(?:(?:[01]?\d|2[0-3])(?:[:.][0-5]\d){0,2}(?:\.\d{3,9}|(?<=:\d\d:\d\d)\.\d+)?|24:00(?::00)?)"


def _file(text: Text, reading: Reading) -> SourceFile:
    folder = FilePath(text.position.file).parent if text.position else FilePath()
    path = folder / _name(text, reading).replace("\\", "/")
    reading.files.named.add(path)
    return SourceFile(path, reading.files, text.position)


def _encoded(value: object, encoding: str) -> object:
    if isinstance(value, list):
        return [_encoded(each, encoding) for each in value]
    return SourceFile(value.path, value.files, value.position, encoding) if isinstance(value, SourceFile) else value


def parse_date(text: str) -> date:
    """A date as 2026-12-25 or 25.12.2026. With slashes, day and month cannot be told apart."""
    iso = re.fullmatch(rf"(\d{{4}})-(\d\d?)-(\d\d?)(?:[T ]{_TIME_OF_DAY})?", text.strip())
    dotted = re.fullmatch(r"(\d\d?)\.(\d\d?)\.(\d{4})", text.strip())
    try:
        return date(*map(int, iso.groups() if iso else dotted.groups()[::-1] if dotted else (0, 0, 0)))
    except ValueError:
        raise RiskloomError(_("{text} is not a date; write it as 2026-12-25 or 25.12.2026", text=text)) from None


def _as_list(node: object) -> object:
    return ([node] if node else []) if isinstance(node, str) else node


Name: TypeAlias = Annotated[Text, Scalar(_name)]
"""Text that names something. It keeps its `position`, also as a mapping's key."""
File: TypeAlias = Annotated[SourceFile, Scalar(_file)]
"""A path, relative to the file that names it."""
Encoding: TypeAlias = Annotated[str, Scalar(lambda text, reading: encoding_named(text))]
"""A field named `encoding` applies to each `File` beside it."""
ENCODING = field("Encoding: that of a text file, such as windows-1251, if it is read wrongly without this", None)
Expression: TypeAlias = Annotated[Formula, Scalar(lambda text, reading: parse_formula(text, text.position))]
"""A formula that the method evaluates itself, with `study.evaluate`."""
Date: TypeAlias = Annotated[date, Scalar(lambda text, reading: parse_date(text))]
OneOrMany: TypeAlias = Annotated[list[T], pydantic.BeforeValidator(_as_list, json_schema_input_type=Any)]
"""A list, which may be written without brackets when it has one item."""


class MethodInputs(Fields):
    """The fields that every analysis has."""

    method: Name = field("Method: the technique that this analysis uses", refers=NOTHING)
    label: str = field("Label: the analysis's heading in the report", "")
    notes: str = field("Notes: anything that a reader should know", "")
    asset: Name | None = field("Asset: the one that this analysis is about", None, refers=ASSET)
    rationale: str = field("Rationale: why this technique was chosen", "")
    confidential: bool = field("Confidential: the public edition of the report leaves it out", False)
