"""A study as its files define it, before any number is computed."""

import re
from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from riskloom.core.fields import Fields, MethodInputs, Reading
from riskloom.core.input_validation import read_fields
from riskloom.core.kinds import ANY, DISTRIBUTIONS, Slot, read_slot
from riskloom.core.registry import SECTIONS, STUDY_SUFFIXES, find_technique
from riskloom.core.technique import FileChoices, Technique, load_target
from riskloom.formats.files import Files, SourceFile
from riskloom.formats.yaml_nodes import Map, Node, Text, repeated
from riskloom.study.header import Header
from riskloom.study.sources import MAX_BYTES, NAMED_SECTIONS, read_tree, study_file, with_changes
from riskloom.values.errors import Position, Problem, Problems, RiskloomError
from riskloom.values.formulas import is_name
from riskloom.values.language import LANGUAGES, _, current_language, speaking
from riskloom.values.resources import Resources

if TYPE_CHECKING:
    from riskloom.core.distribution_fields import DistributionFields

F = TypeVar("F", bound=Fields)
RESERVED = (*NAMED_SECTIONS, "mission_time")


@dataclass(frozen=True)
class Options:
    """How to open a study. They can be pickled, if `resources.progress` can."""

    changes: Mapping[str, str] = field(default_factory=dict)
    """New text for parameters and fields, as `--set` gives it."""
    language: str | None = None
    today: date | None = None
    resources: Resources = field(default_factory=Resources)
    choices: FileChoices = field(default_factory=FileChoices)
    encoding: str | None = None
    """That of a bare file, or of those files of a study which are not in Unicode."""


@dataclass
class Read(Generic[F]):
    """The outcome of reading one mapping. Its numbers can be checked even if the mapping as a whole is at fault."""

    fields: F | None
    slots: list[Slot]
    problems: list[Problem]

    def accepted(self) -> F:
        if self.problems or self.fields is None:
            raise RiskloomError(self.problems)
        return self.fields


class Definition:
    """The outline is read at once; an analysis, and the method behind it, when it is first used.

    `problems` holds the faults of the outline. Nothing is to be computed for a user while there are any.
    """

    traces_ratings = True
    """See `Reading`."""

    def __init__(
        self, path: Path, options: Options | None = None, files: Files | None = None, tree: Map | None = None
    ) -> None:
        """`tree` is the study's data, in place of what `path` holds. `files` gives the files that it names."""
        self._given_tree = tree
        self.path, self.options, self.files = study_file(path), options or Options(), files or Files()
        self.today = self.options.today or date.today()
        self.structures: dict[Hashable, Any] = {}
        self._read: dict[tuple[str, ...], Read[Any]] = {}
        self.language = self.options.language or self._declared_language()
        with speaking(self.language):
            self._read_outline()

    def _declared_language(self) -> str:
        """Found before the study is parsed, since the parser's own messages are in that language."""
        if self._given_tree is not None:
            return next((each for each in LANGUAGES if each == self._given_tree.get("language")), current_language())
        if self.path.suffix.lower() not in STUDY_SUFFIXES:
            return current_language()
        head = SourceFile(self.path, self.files).read(MAX_BYTES).replace(b"\0", b"")
        declared = re.search(rb"""(?:^|\xbf|\xfe)"?language"?:\s*["']?(\w+)""", head, re.MULTILINE)
        return declared[1].decode() if declared and declared[1].decode() in LANGUAGES else current_language()

    def _read_outline(self) -> None:
        problems = Problems()
        try:
            tree = self._given_tree or read_tree(
                self.path, self.files, self.options.choices, problems, self.options.encoding
            )
            self.tree = with_changes(tree, self.options.changes)
        except RiskloomError as error:
            raise RiskloomError([*problems.found, *error.problems]) from None
        described = Map((key, node) for key, node in self.tree.items() if key in Header.model_fields)
        header = self.read(Header, described, ("study",))
        problems.found += header.problems
        if header.fields is None:
            # The mission time still stands, or every analysis would be reported as lacking one.
            timed = Map((key, node) for key, node in described.items() if key == "mission_time")
            header = self.read(Header, timed, ("timed",))
        assert header.fields is not None, "a number that cannot be read is still a field"
        self.header = header.fields
        if self.header.language != "en" and not self.options.language:
            self.language = self.header.language
        for slot in header.slots:
            slot.path = slot.path[1:]
        self._check_names(problems)
        self.parameters = {
            name: self._parameter(name, node, problems) for name, node in self.entries("parameters").items()
        }
        self.criteria = {
            name: self._slot(("criteria", name), node, problems) for name, node in self.entries("criteria").items()
        }
        for name in self.entries("analyses"):
            with problems.gathering():
                self.technique(name)
        self.problems = problems.found

    def entries(self, section: str) -> Map:
        found = self.tree.get(section)
        return found if isinstance(found, Map) else Map()

    def _check_names(self, problems: Problems) -> None:
        parameters, analyses = self.entries("parameters"), self.entries("analyses")
        for name in [*parameters, *analyses]:
            if name in RESERVED or not name.strip():
                problems.add(_("{name} cannot be used as a name; choose another", name=name), _position(name))
        for name in parameters:
            if not is_name(name):
                message = _(
                    "a formula could not name {name}; use letters, digits and _, and start with a letter", name=name
                )
                problems.add(message, _position(name))
            if name in analyses:
                problems.add(repeated(name, _position(name)), analyses.key_position(name))

    def _slot(self, path: tuple[str, ...], node: Node, problems: Problems) -> Slot:
        slot = read_slot(node, ANY, path[-1], problems)
        slot.path = path
        return slot

    def _parameter(self, name: str, node: Node, problems: Problems) -> "Slot | Read[DistributionFields]":
        if not isinstance(node, Map) or not any(key in DISTRIBUTIONS for key in node):
            return self._slot((name,), node, problems)
        from riskloom.core.distribution_fields import DistributionFields

        distribution = self.read(DistributionFields, node, (name,))
        problems.found += distribution.problems
        return distribution

    def read(self, model: type[F], node: Node, path: tuple[str, ...]) -> Read[F]:
        key = (model.__qualname__, *path)
        if key not in self._read:
            reading = Reading(self.files, traces_ratings=self.traces_ratings)
            fields = read_fields(model, node, path, reading)
            self._read[key] = Read(fields, reading.slots, reading.problems.found)
        return self._read[key]

    def technique(self, analysis: str) -> Technique:
        node = self.entries("analyses")[analysis]
        method = node.get("method") if isinstance(node, Map) else None
        if not isinstance(method, Text) or not method:
            raise RiskloomError(
                _("{name} has no method; add one, such as method: component", name=analysis), node.position
            )
        return find_technique(method, method.position)

    def inputs(self, analysis: str) -> Read[MethodInputs]:
        model = self.technique(analysis).load().inputs_model()
        return self.read(model, self.entries("analyses")[analysis], (analysis,))

    def section(self, section: str) -> dict[str, Read[Any]]:
        entries = self.entries(section).items()
        return {name: self.read(load_target(SECTIONS[section]), node, (section, name)) for name, node in entries}

    def own_files(self) -> set[Path]:
        """Every file that the study reads or names, even in an analysis that is not used or is at fault."""
        for name in self.entries("analyses"):
            with suppress(RiskloomError):
                self.inputs(name)
        if self.options.changes:  # a change may have replaced the name of a file
            with suppress(RiskloomError):
                Definition(self.path, replace(self.options, changes={}), self.files).own_files()
        return {*self.files.contents, *self.files.named}

    def changed(self, changes: Mapping[str, str]) -> "Definition":
        """The same files again, with more changes."""
        options = replace(self.options, changes={**self.options.changes, **changes}, today=self.today)
        return Definition(self.path, options, self.files, self._given_tree)


def _position(name: str) -> Position | None:
    return name.position if isinstance(name, Text) else None
