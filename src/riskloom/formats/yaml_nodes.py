"""YAML as text, lists and mappings that know their line.

No scalar is converted here, so `no` stays a word and `010` stays ten; the field that takes a value converts it.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self, TypeAlias

import yaml

from riskloom.values.errors import Position, Problems, RiskloomError
from riskloom.values.language import _

MAX_DEPTH = 100
MAX_NODES = 2_000_000
_COLON = re.compile(r"\s*:")
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class Text(str):
    """A scalar. A blank or null value is the empty text."""

    __slots__ = ("position",)
    position: Position | None

    def __new__(cls, text: str, position: Position | None = None) -> Self:
        made = str.__new__(cls, text)
        made.position = position
        return made


class Items(list["Node"]):
    position: Position | None = None


class Map(dict[str, "Node"]):
    """Its keys are `Text`, each with its own position."""

    position: Position | None = None

    def key_position(self, name: str) -> Position | None:
        return next((getattr(key, "position", None) for key in self if key == name), None) or self.position


Node: TypeAlias = Text | Items | Map


def _as_key(key: object, position: Position | None) -> Text:
    return key if isinstance(key, Text) and key.position else Text(str(key), position)


def as_nodes(data: object, position: Position | None) -> Node:
    """Plain Python data as if it had been read from YAML at `position`."""
    if isinstance(data, Text | Items | Map):
        return data
    node: Items | Map
    if isinstance(data, Mapping):
        node = Map((_as_key(key, position), as_nodes(value, position)) for key, value in data.items())
    elif isinstance(data, list | tuple):
        node = Items(as_nodes(item, position) for item in data)
    else:
        return Text(str(data).lower() if isinstance(data, bool) else "" if data is None else str(data), position)
    node.position = position
    return node


def read_yaml(text: str, file: str, problems: Problems) -> Node:
    """The one document in `text`. Faults that leave it readable, such as a repeated key, go to `problems`."""
    try:
        return _Builder(text, file, problems).build(yaml.parse(text, Loader=_LOADER))
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text, file) from None
    except yaml.YAMLError:
        control = re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]", text)
        position = Position(file, text.count("\n", 0, control.start() if control else 0) + 1)
        raise RiskloomError(_("there is a control character here; a study is plain text"), position) from None


@dataclass(slots=True)
class _Open:
    """A list or mapping whose end has not been reached."""

    node: Items | Map
    anchor: str | None
    flow: bool
    nodes_before: int
    height: int = 1
    key: Text | None = None
    key_end: int = 0
    previous: Node | None = None
    previous_end: int = 0
    tight_comma: Text | None = None
    spaced_comma: bool = False
    merged: Node | None = None


class _Builder:
    """Works from the parser's events, so that the limits hold before memory or the C stack is spent."""

    def __init__(self, text: str, file: str, problems: Problems) -> None:
        self.text, self.file, self.problems = text, file, problems
        self.open: list[_Open] = []
        self.anchors: dict[str, tuple[Node, int, int]] = {}
        self.count = 0
        self.root: Node = Text("", Position(file, 1))

    def build(self, events: Iterable[Any]) -> Node:
        position = Position(self.file, 1)
        for event in events:
            if event.start_mark.line + 1 != position.line:
                position = Position(self.file, event.start_mark.line + 1)
            if getattr(event, "tag", None) not in (None, "!", "tag:yaml.org,2002:str"):
                raise RiskloomError(_("a study has no YAML tags; put text that starts with ! in quotes"), position)
            if isinstance(event, yaml.ScalarEvent):
                blank = not event.style and event.value in ("~", "null")
                self.count += 1
                self._place(Text("" if blank else event.value, position), event.anchor, 1, 0, event)
            elif isinstance(event, yaml.CollectionStartEvent):
                node = Map() if isinstance(event, yaml.MappingStartEvent) else Items()
                # A block starts on the line after its key, and the key is where a reader looks.
                node.position = self.open[-1].key.position if self.open and self.open[-1].key else position
                self.open.append(_Open(node, event.anchor, bool(event.flow_style), self.count))
                self.count += 1
                self._check_limits(0, position)
            elif isinstance(event, yaml.CollectionEndEvent):
                self._close(event)
            elif isinstance(event, yaml.AliasEvent):
                if event.anchor not in self.anchors:
                    message = _("*{name} names no finished anchor; define &{name} above it", name=event.anchor)
                    raise RiskloomError(message, position)
                anchored, size, height = self.anchors[event.anchor]
                self.count += size
                self._place(anchored, None, size, height, event)
        return self.root

    def _check_limits(self, height: int, position: Position | None) -> None:
        if len(self.open) + height > MAX_DEPTH:
            raise RiskloomError(_too_deep(), position)
        if self.count > MAX_NODES:
            message = _("past the limit of 2 million nodes, aliases counted in full; move rows to a worksheet")
            raise RiskloomError(message, position)

    def _close(self, event: Any) -> None:
        done = self.open.pop()
        if done.tight_comma is not None and done.spaced_comma:
            message = _(
                "inside [ ] a comma separates items, so {text} cannot have a decimal comma; "
                "write a point, put the number in quotes, or put a space after the comma",
                text=done.tight_comma,
            )
            self.problems.add(message, done.tight_comma.position)
        if done.merged is not None and isinstance(done.node, Map):
            for base in done.merged if isinstance(done.merged, Items) else [done.merged]:
                if not isinstance(base, Map):
                    raise RiskloomError(_("<< merges mappings only; give it an alias of one"), done.node.position)
                done.node.update({key: value for key, value in base.items() if key not in done.node})
        self._place(done.node, done.anchor, self.count - done.nodes_before, done.height, event)

    def _place(self, node: Node, anchor: str | None, size: int, height: int, event: Any) -> None:
        self._check_limits(height, node.position)
        if anchor:
            self.anchors[anchor] = (node, size, height)
        if not self.open:
            if self.root and node:
                raise RiskloomError(_("a second document starts here; remove the --- above it"), node.position)
            self.root = self.root or node
            return
        parent = self.open[-1]
        parent.height = max(parent.height, height + 1)
        if isinstance(parent.node, Items):
            if parent.flow:
                self._watch_commas(parent, node, event)
            parent.node.append(node)
        elif parent.key is None:
            if not isinstance(node, Text):
                raise RiskloomError(_("a key must be a name; put text with brackets in quotes"), node.position)
            parent.key, parent.key_end = node, event.end_mark.index
        else:
            self._add_pair(parent, parent.node, parent.key, node)
            parent.key = None

    def _add_pair(self, parent: _Open, mapping: Map, key: Text, value: Node) -> None:
        previous, parent.previous = parent.previous, value
        is_bare_key = parent.flow and value == "" and not _COLON.match(self.text, parent.key_end)
        if is_bare_key and isinstance(previous, Text) and previous and _continues(previous, key):
            message = _(
                "inside {{ }} a comma ends a value, so {text} was split. For a decimal comma, or a formula or text "
                'with commas, put the value in quotes: "{text}"',
                text=f"{previous},{key}" if key[:1].isdigit() else f"{previous}, {key}",
            )
            self.problems.add(message, key.position)
            parent.previous = previous
        elif key == "<<" and parent.merged is None:
            parent.merged = value
        elif key in mapping:
            self.problems.add(repeated(key, mapping.key_position(key)), key.position)
        else:
            mapping[key] = value

    def _watch_commas(self, parent: _Open, node: Node, event: Any) -> None:
        """`[1,2,3]` is three numbers, but in `[0,5, 0,25]` the tight commas are decimal ones."""
        previous = parent.previous
        if isinstance(node, Text) and isinstance(previous, Text):
            if event.start_mark.index > parent.previous_end + 1:
                parent.spaced_comma |= event.start_mark.line + 1 == getattr(previous.position, "line", 0)
            elif not getattr(event, "style", None) and previous[-1:].isdigit() and node[:1].isdigit():
                parent.tight_comma = parent.tight_comma or Text(f"{previous},{node}", node.position)
        parent.previous, parent.previous_end = node, event.end_mark.index


def _continues(value: str, key: str) -> bool:
    """Whether a key that has no value is really the rest of the value before it."""
    return not key.isidentifier() or "(" in value or " " in value


def _too_deep() -> str:
    return _("nested past the limit of {limit} levels; flatten it", limit=MAX_DEPTH)


def repeated(name: str, first: Position | None) -> str:
    return _("{name} is defined twice, first at {place}; rename or remove one", name=name, place=first)


def _syntax_error(error: yaml.MarkedYAMLError, text: str, file: str) -> RiskloomError:
    context, problem = error.context or "", error.problem or ""
    mark = error.problem_mark
    if mark is None or "quoted scalar" in context or "simple key" in context or mark.index >= len(text.rstrip()):
        mark = error.context_mark or mark
    line = mark.line if mark else 0
    written = "".join(text.split("\n")[line : line + 1])
    if "\t" in written[: len(written) - len(written.lstrip())]:
        message = _("a tab is used to indent; use spaces")
    elif "nesting depth" in problem:
        message = _too_deep()
    elif "flow" in context:
        message = _(
            "a { or [ is not closed, or a value inside it has commas or brackets of its own. "
            "Put a formula with brackets, or a number with a decimal comma, in quotes"
        )
    elif "quoted" in context:
        message = _("a quotation is not closed or has a backslash; close it, and use single quotes around a path")
    elif "mapping values" in problem:
        message = _("a colon is out of place; check the indentation, and put text that has a colon in quotes")
    elif "simple key" in context:
        message = _("a line here is not of the form name: value; put a colon and a space after the name")
    else:
        message = _("this is not valid YAML; check the indentation, and put text that starts with a sign in quotes")
    return RiskloomError(message, Position(file, line + 1))
