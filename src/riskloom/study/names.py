"""Every name that a study defines, and every place where one is used, found from the fields' declarations."""

import typing
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Literal, NamedTuple

from riskloom.core.field_shapes import FieldShape, Subject
from riskloom.core.name_matching import plain_words
from riskloom.core.outputs import Results, outputs_of
from riskloom.core.references import Refers, Site, namespace_of
from riskloom.formats.yaml_edits import Place
from riskloom.formats.yaml_nodes import Text
from riskloom.study.definition import Definition
from riskloom.study.outline import subject_at
from riskloom.study.sheet_names import UNWRITTEN_ID, list_mentions, rows_in_files
from riskloom.study.sources import NAMED_SECTIONS
from riskloom.values.errors import Position, RiskloomError
from riskloom.values.formulas import Token, locate_names
from riskloom.worksheets import Row
from riskloom.worksheets.header_units import split_unit
from riskloom.worksheets.words import formula_names

_IN_FORMULAS = (("parameters",), ("analyses",))


class Symbol(NamedTuple):
    """A name, in the namespace that defines it: `Symbol(("analyses", "tree", "events"), "pump")`."""

    namespace: Place
    name: str


@dataclass(frozen=True)
class Use:
    symbol: Symbol
    path: Place
    """The field, in the study's long form. For a mapping's key, the entry."""
    text: str
    """All that is written there. It is the study's own node, with its position."""
    span: tuple[int, int]
    """Where the name stands in `text`, or in `token` if there is one."""
    role: Literal["definition", "name", "label"] = "name"
    is_key: bool = False
    token: Token | None = None
    """The step or the quoted text of a formula that holds the name."""

    @property
    def position(self) -> Position | None:
        return getattr(self.text, "position", None)


class _Written(NamedTuple):
    text: str
    path: Place
    refers: Refers | None
    is_formula: bool = False
    is_key: bool = False


class NameIndex:
    """It reads the study as it is written, so it also works on one that is refused."""

    def __init__(self, definition: Definition, *, in_files: bool = True) -> None:
        """Without `in_files`, the rows of worksheets that are kept in files are not read."""
        self._definition, self._in_files = definition, in_files
        self._read = cache(lambda place: subject_at(definition, place).opened()[1])
        self._analyses = cache(self._find_analyses)
        self.defined: dict[Place, dict[str, None]] = {}
        self.uses: list[Use] = []
        self.rivals: dict[Place, set[Place]] = {each: set(_IN_FORMULAS) for each in _IN_FORMULAS}
        """For each namespace, those that some field looks in as well, so that one name must not be in both."""
        self.placed: dict[Symbol, int] = {}
        """The rows that have no id, and are known by where they stand, each with its place in its worksheet."""
        self._spellings: dict[Place, dict[str, str]] = {}
        self._shared: dict[Place, None] = {}
        written = [each for subject in self._subjects() for each in self._written_in(subject)]
        for text, path, refers in list_mentions(definition) if in_files else ():
            written.append(_Written(text, path, refers, is_formula=refers is None))
        # What is defined by being written must be known before any reference to it is looked up.
        for each in sorted(written, key=lambda each: each.is_formula or not (each.refers and each.refers.creates)):
            self.uses += self._in_formula(each) if each.is_formula else self._in_field(each)
        self._first_of = self._join_shared_names()

    def _join_shared_names(self) -> dict[Symbol, Symbol]:
        """Each becomes the symbol of the first analysis that has it."""
        first: dict[tuple[Place, str], Symbol] = {}
        joined: dict[Symbol, Symbol] = {}
        for namespace in self._shared:
            self.rivals[namespace].update(each for each in self._shared if each[2:] == namespace[2:])
            for symbol in (Symbol(namespace, name) for name in self.defined.get(namespace, ())):
                joined[symbol] = first.setdefault((namespace[2:], symbol.name), symbol)
        if joined:
            self.uses = [replace(use, symbol=joined.get(use.symbol, use.symbol)) for use in self.uses]
        return joined

    def uses_of(self, symbol: Symbol) -> list[Use]:
        """Where a name is used, apart from its definition."""
        return [use for use in self.uses if use.symbol == symbol and use.role != "definition"]

    def symbols(self) -> list[Symbol]:
        """The names that are written."""
        found = (Symbol(namespace, name) for namespace, names in self.defined.items() for name in names)
        return [each for each in found if self._first_of.get(each, each) == each and each not in self.placed]

    def symbol_at(self, path: Place) -> Symbol | None:
        """The name that the entry or the field at `path` defines. A key that only refers to a name defines none."""
        return next((use.symbol for use in self.uses if use.path == path and use.role == "definition"), None)

    def sole_definition_at(self, path: Place) -> Symbol | None:
        """The name that only the text at `path` defines, if it is used: to change that text is to rename it."""
        symbol = self.symbol_at(path)
        roles = [use.role for use in self.uses if use.symbol == symbol]
        return symbol if roles.count("definition") == 1 and len(roles) > 1 else None

    def choices(self, refers: Refers, path: Place) -> Iterator[tuple[str, Symbol]]:
        """Each name that could be written in a field, with what it would mean."""
        for namespace in refers.namespaces(self._site(path)):
            yield from ((name, Symbol(namespace, name)) for name in self.defined.get(namespace, ()))
        for namespace, names in self.defined.items():
            if len(namespace) == 3 and namespace[2] in refers.linked and namespace[:2] != path[:2]:
                yield from ((f"{namespace[1]}.{name}", Symbol(namespace, name)) for name in names)

    def _site(self, path: Place) -> Site:
        return Site(path, self._read, self._analyses)

    def _find_analyses(self, protocol: type) -> list[str]:
        found = []
        for name in self._definition.entries("analyses"):
            with suppress(RiskloomError):
                found += [str(name)] if issubclass(self._definition.technique(name).load(), protocol) else []
        return found

    def _subjects(self) -> Iterator[Subject]:
        yield subject_at(self._definition, ())
        for section in NAMED_SECTIONS:
            for name in self._definition.entries(section):
                subject = subject_at(self._definition, (section, str(name)))
                self._define(name, (section,), subject.path, subject, is_key=True)
                yield subject
        yield from rows_in_files(self._definition) if self._in_files else ()

    def _written_in(self, subject: Subject) -> Iterator[_Written]:
        if subject.shape.form == "number" and isinstance(subject.node, str) and subject.node.isdecimal():
            return  # a long worksheet has thousands
        shape, view = subject.opened()
        if isinstance(view, str):
            is_formula = shape.form == "formula" or (
                shape.form == "free" and subject.path[-1] == "value" and not shape.refers
            )
            if view and (is_formula or shape.refers) and not _names_nothing(shape):
                yield _Written(view, subject.path, shape.refers, is_formula)
            return
        if shape.model and issubclass(shape.model, Row) and not view.get("id"):
            self._define_by_place(subject.path, view.get(UNWRITTEN_ID))
        for key, part in zip(view, subject.parts(), strict=True):
            if not isinstance(key, Text):
                pass  # a short form has made it up
            elif shape.form == "entries" and shape.refers is None:
                self._define(key, subject.path, part.path, part, is_key=True)
            elif shape.form == "entries" and not _names_nothing(shape):
                yield _Written(key, part.path, shape.refers, is_key=True)
            if not (subject.shape.form == "free" and key in ("source", "label", "notes", "confidential")):
                yield from self._written_in(part)

    def _define(self, text: str, namespace: Place, path: Place, entry: Subject | None, *, is_key: bool) -> None:
        name, spellings = str(text), self._spellings.setdefault(namespace, {})
        self.defined.setdefault(namespace, {})[name] = None
        spellings[plain_words(name)] = name
        for short in formula_names(name) if "(" in name else ():  # a column's header, such as Depth (before)
            spellings.setdefault(plain_words(short), name)
        if entry and isinstance(label := entry.part("label").node, str) and label:
            spellings.setdefault(plain_words(label), name)
        self.uses.append(Use(Symbol(namespace, name), path, text, (0, len(text)), "definition", is_key))

    def _define_by_place(self, row: Place, name: str | None) -> None:
        place = int(row[-1])
        symbol = Symbol(row[:-1], str(name or place + 1))
        self.placed[symbol] = place
        self._define(symbol.name, symbol.namespace, row, None, is_key=False)

    def _in_field(self, written: _Written) -> Iterator[Use]:
        text, path, refers, _is_formula, is_key = written
        assert refers
        site = self._site(path)
        namespaces = [] if refers.loose else list(refers.namespaces(site))
        for namespace in namespaces:
            self.rivals.setdefault(namespace, set()).update(namespaces)
        found = list(self._resolve(text, refers, site))
        created = namespace_of(refers.creates, site) if refers.creates else None
        if created and refers.shared:
            self._shared[created] = None
        if not found and created:
            self._define(text, created, path, None, is_key=is_key)
        elif not found and refers.or_formula:
            yield from self._in_formula(written._replace(refers=None))
        for symbol, span in found:
            is_label = plain_words(text[slice(*span)]) != plain_words(symbol.name)
            role: Any = "definition" if symbol.namespace == created else "label" if is_label else "name"
            yield Use(symbol, path, text, span, role, is_key)

    def _resolve(self, text: str, refers: Refers, site: Site, at: int = 0) -> Iterator[tuple[Symbol, tuple[int, int]]]:
        """The names in one text, each with its span."""
        if symbol := self._find(text, refers.namespaces(site), loose=refers.loose):
            yield symbol, (at, at + len(text))
        elif refers.separator and refers.separator in text:
            for place, part in enumerate(text.split(refers.separator)):
                yield from self._resolve(part, refers, site._replace(path=(*site.path, place)), at)
                at += len(part) + len(refers.separator)
        elif refers.with_unit and (name := split_unit(text)[0]) != text:
            yield from self._resolve(name, refers, site, at)
        elif text.partition(" ")[0] in refers.prefixes:
            rest = text.partition(" ")[2].lstrip()
            yield from self._resolve(rest.rstrip(), refers, site, at + len(text) - len(rest))
        elif refers.linked and (
            owners := [each for each in self.defined.get(("analyses",), ()) if text.startswith(f"{each}.")]
        ):
            owner = max(owners, key=len)
            yield Symbol(("analyses",), owner), (at, at + len(owner))
            rest = text[len(owner) + 1 :]
            for name in (rest, *(rest.removeprefix(f"{each}.") for each in refers.linked)):
                if symbol := self._find(name, [("analyses", owner, each) for each in refers.linked], loose=False):
                    yield symbol, (at + len(text) - len(name), at + len(text))
                    break

    def _find(self, text: str, namespaces: Iterable[Place], *, loose: bool) -> Symbol | None:
        for namespace in namespaces:
            if text in self.defined.get(namespace, ()):
                return Symbol(namespace, str(text))
            if loose and (name := self._spellings.get(namespace, {}).get(plain_words(text))):
                return Symbol(namespace, name)
        return None

    def _in_formula(self, written: _Written) -> Iterator[Use]:
        paths, quoted = locate_names(written.text)
        found = [each for steps in paths for each in self._along(steps, written)]
        # A result may be a name, and be compared with one in quotes.
        analyses = [symbol.name for symbol, _token, _span in found if symbol.namespace == ("analyses",)]
        inner = (
            [each for each in self.defined if each[0] == "analyses" and each[1:] and each[1] in analyses]
            if quoted
            else []
        )
        for token in quoted if inner else ():
            if symbol := self._find(token.value, [*inner, ("treatments",)], loose=False):
                found.append((symbol, token, (0, len(token.value))))
        for symbol, token, span in found:
            yield Use(symbol, written.path, written.text, span, token=token)

    def _along(self, steps: list[Token], written: _Written) -> Iterator[tuple[Symbol, Token, tuple[int, int]]]:
        """The names on one path of a formula. The analysis's own names come before the study's."""
        first, *rest = steps
        own = written.refers.namespaces(self._site(written.path)) if written.refers else ()
        symbol = self._find(first.value, own, loose=bool(written.refers and written.refers.loose))
        symbol = symbol or self._find(first.value, _IN_FORMULAS, loose=False)
        if symbol is None and first.value in NAMED_SECTIONS and rest:
            section = first.value
            first, *rest = rest
            symbol = self._find(first.value, [(section,)], loose=False)
        if symbol:
            yield symbol, first, (0, len(first.value))
            if symbol.namespace == ("analyses",):
                with suppress(RiskloomError):
                    results = self._definition.technique(symbol.name).load()
                    site = self._site(("analyses", symbol.name, *(step.value for step in rest)))
                    yield from self._in_outputs(results, rest, site)

    def _in_outputs(
        self, results: type[Results], steps: list[Token], site: Site
    ) -> Iterator[tuple[Symbol, Token, tuple[int, int]]]:
        outputs = outputs_of(results)
        declared = outputs.get(steps[0].value) if steps else None
        if declared:
            steps = steps[1:]
        elif (declared := next((each for each in outputs.values() if each.inline), None)) is None:
            return
        annotation, levels = declared.annotation, list(declared.keys or [Refers(declared.name)])
        while steps and (entry := _entry_type(annotation)) is not None:
            (token, *steps), annotation = steps, entry
            if levels and (refers := levels.pop(0)):
                yield from ((symbol, token, span) for symbol, span in self._resolve(token.value, refers, site))
        if isinstance(annotation, type) and issubclass(annotation, Results):
            yield from self._in_outputs(annotation, steps, site)


def _names_nothing(shape: FieldShape) -> bool:
    return shape.refers == Refers()


def _entry_type(annotation: Any) -> Any:
    origin = typing.get_origin(annotation)
    return typing.get_args(annotation)[-1] if isinstance(origin, type) and issubclass(origin, Mapping) else None
