"""Gives a name another spelling wherever the study uses it, or refuses if any meaning would change."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from riskloom.core.name_matching import plain_words
from riskloom.formats.files import Files, SourceFile
from riskloom.formats.table_edits import Changes, Entry, edited
from riskloom.formats.tables import column_index, read_grids
from riskloom.formats.yaml_edits import Edit, Place, Put, Remove, Rename, name_in_use
from riskloom.formats.yaml_nodes import Items, Map, Node, Text
from riskloom.study.definition import RESERVED, Definition
from riskloom.study.names import NameIndex, Symbol, Use
from riskloom.study.outline import editor_at, subject_at
from riskloom.study.sheet_names import HeaderText
from riskloom.values.errors import Position, RiskloomError
from riskloom.values.formulas import CONSTANTS, Token, is_name, path_text
from riskloom.values.language import _
from riskloom.values.units import match_unit


class Renaming(NamedTuple):
    edits: list[Edit]
    """Of the study as it is written, short forms included, in the order in which to make them."""
    files: dict[Path, bytes]
    """The new content of each worksheet file that uses the name."""
    after: Definition
    """The study with the name changed."""


def rename_symbol(definition: Definition, index: NameIndex, symbol: Symbol, new: str) -> Renaming:
    """The changes that rename `symbol`. A name that is taken, or that would capture another's uses, is refused."""
    if new == symbol.name:
        return Renaming([], {}, definition)
    check_free(index, symbol.namespace, new)
    uses = [use for use in index.uses if use.symbol == symbol and use.role != "label"]
    renaming = _rewrite(definition, index, uses, new, {})
    return renaming._replace(edits=[*_keep_meaning(definition, symbol, new), *renaming.edits])


def change_label(definition: Definition, index: NameIndex, path: Place, label: str) -> Renaming | None:
    """Change the label at `path`, and the places that call its entry by it. `None` if none does.

    Those places take the entry's name if the new label cannot stand there, as one with a semicolon cannot in a list.
    """
    symbol, written = index.symbol_at(path[:-1]), subject_at(definition, path).node
    uses = [use for use in index.uses if use.symbol == symbol and use.role == "label"]
    uses = [use for use in uses if plain_words(use.text[slice(*use.span)]) == plain_words(written)]
    if symbol is None or not uses:
        return None
    with suppress(RiskloomError):
        if label:
            return _rewrite(definition, index, uses, label, {id(written): label})
    renaming = _rewrite(definition, index, uses, symbol.name, {id(written): label})
    return renaming if label else renaming._replace(edits=[*renaming.edits, Remove(path)])


def _rewrite(
    definition: Definition, index: NameIndex, changed: Sequence[Use], new: str, also: Mapping[int, str]
) -> Renaming:
    """Write `new` in each of these uses. `also` has other new texts, by the identity of their nodes."""
    symbol, by_text = changed[0].symbol, defaultdict[int, list[Use]](list)
    for use in changed:
        by_text[id(use.text)].append(use)
    texts = {key: _respell(uses, new) for key, uses in by_text.items()} | dict(also)
    in_tree = {id(each) for each in _texts_in(definition.tree)}
    # A short form may stand for several formulas, as `weibull: fit` does for `fit.shape` and `fit.scale`.
    places = {id(uses[0].position) for uses in by_text.values() if uses[0].token and id(uses[0].text) not in in_tree}
    short_forms = [each for each in _texts_in(definition.tree) if id(each.position) in places and each == symbol.name]
    texts |= {id(each): new for each in short_forms}
    edits: list[Edit] = []
    replaced: set[int] = set()
    tree = _replace_texts(definition.tree, (), texts, edits, replaced)
    assert isinstance(tree, Map)
    done = {id(each.position) for each in short_forms}
    in_files = [
        (uses[0], texts[key])
        for key, uses in by_text.items()
        if key not in replaced and id(uses[0].position) not in done
    ]
    files = _edit_files(definition, in_files)
    contents = _with_contents(definition.files, files)
    after = Definition(definition.path, definition.options, contents, tree)
    _check_meanings(index, NameIndex(after), new)
    return Renaming(edits, files, after)


def _keep_meaning(definition: Definition, symbol: Symbol, new: str) -> list[Edit]:
    path = (*symbol.namespace, symbol.name)
    if len(path) < 3:
        return []
    return list(editor_at(definition, path).keep_meaning(subject_at(definition, path), new))


def _check_meanings(before: NameIndex, after: NameIndex, new: str) -> None:
    lost = Counter(use.position for use in before.uses) - Counter(use.position for use in after.uses)
    if position := next((each for each in lost if each and each.cell), None):
        message = _(
            "with the name {name}, this cell would not be read as it is now. Choose another name, or see whether "
            "another analysis reads the file",
            name=new,
        )
        raise RiskloomError(message, position)
    if _meanings(after) != _meanings(before):
        raise name_in_use(new)


def _with_contents(files: Files, contents: Mapping[Path, bytes]) -> Files:
    return replace(files, contents={**files.contents, **contents})


def check_free(index: NameIndex, namespace: Place, new: str) -> None:
    """Refuse a name that `namespace` cannot take, or that would be confused with another."""
    if not new.strip():
        raise RiskloomError(_("a name is needed here"))
    if namespace in (("parameters",), ("analyses",)):
        if not is_name(new):
            message = _("a formula could not name {name}; use letters, digits and _, and start with a letter", name=new)
            raise RiskloomError(message)
        if new in (*RESERVED, *CONSTANTS):
            raise name_in_use(new)
        if (unit := match_unit(new, 0)) and unit[1] == len(new):
            raise RiskloomError(_("{name} is a unit; choose another name", name=new))
    if any(new in index.defined.get(each, ()) for each in {namespace, *index.rivals.get(namespace, ())}):
        raise name_in_use(new)


def _meanings(index: NameIndex) -> list[int]:
    """Which uses mean the same thing, whatever it is called."""
    numbers: dict[Symbol, int] = {}
    return [numbers.setdefault(use.symbol, len(numbers)) for use in index.uses]


def _splice(text: str, pieces: Mapping[tuple[int, int], str]) -> str:
    for (start, end), piece in sorted(pieces.items(), reverse=True):
        text = text[:start] + piece + text[end:]
    return text


def _respell(uses: list[Use], new: str) -> str:
    """One text with the new name. A text that is both a key and a formula, as in `outputs: [x]`, is a formula."""
    text = uses[0].text
    tokens = {use.token for use in uses if use.token}
    if not tokens:
        return _splice(text, dict.fromkeys((use.span for use in uses), new))
    pieces = {}
    for token in tokens:
        value = _splice(token.value, {use.span: new for use in uses if use.token == token})
        pieces[token.start, token.end] = _spell_token(value, text, token)
    return _splice(text, pieces)


def _spell_token(value: str, text: str, token: Token) -> str:
    opening = text[token.start]
    if opening in ".[":
        step = path_text(("x", value))[1:]
        return f'["{value}"]' if opening == "[" and step[0] == "." else step
    if opening in "\"'":
        return f"'{value}'" if '"' in value else f'"{value}"'
    if not is_name(value):
        raise RiskloomError(
            _("a formula could not name {name}; use letters, digits and _, and start with a letter", name=value)
        )
    return value


def _texts_in(node: Node) -> Iterator[Text]:
    if isinstance(node, Text):
        yield node
    else:
        for inner in node.values() if isinstance(node, Map) else node:
            yield from _texts_in(inner)


def _replace_texts(node: Node, path: Place, texts: Mapping[int, str], edits: list[Edit], replaced: set[int]) -> Node:
    """A copy of `node` with the new texts. They are found by identity, which short forms keep."""
    if isinstance(node, Text):
        if id(node) not in texts:
            return node
        replaced.add(id(node))
        edits.append(Put(path, texts[id(node)]))
        return Text(texts[id(node)], node.position)
    copy: Items | Map
    if isinstance(node, Items):
        copy = Items(_replace_texts(item, (*path, place), texts, edits, replaced) for place, item in enumerate(node))
    else:
        copy = Map()
        for key, value in node.items():
            inner, name = _replace_texts(value, (*path, str(key)), texts, edits, replaced), key
            if id(key) in texts:
                replaced.add(id(key))
                edits.append(Rename((*path, str(key)), texts[id(key)]))
                name = Text(texts[id(key)], getattr(key, "position", None))
            copy[name] = inner
    copy.position = node.position
    return copy


def _edit_files(definition: Definition, changes: Iterable[tuple[Use, str]]) -> dict[Path, bytes]:
    by_sheet = defaultdict[tuple[str, str], dict[tuple[int, int], list[tuple[Use, str]]]](dict)
    for use, new in changes:
        place = _cell_of(use.position)
        if use.position is None or place is None:
            raise _cannot_follow(use)
        sheet, row, column = place
        by_sheet[use.position.file, sheet].setdefault((row, column), []).append((use, new))
    files: dict[Path, bytes] = {}
    for (file, sheet), cells in by_sheet.items():
        source = SourceFile(Path(file), _with_contents(definition.files, files))
        rows = next(grid for grid in read_grids(source, None, None) if grid.name == sheet).rows
        # A blank cell takes its value from above.
        entries = {
            (row, column): Entry(_new_cell(rows[row][column], own))
            for (row, column), own in cells.items()
            if rows[row][column]
        }
        result = edited(source, sheet, Changes(entries))
        if result.obstacle:
            raise _cannot_follow(next(iter(cells.values()))[0][0])
        files[source.path] = result.content
    return files


def _cell_of(position: Position | None) -> tuple[str, int, int] | None:
    found = re.fullmatch(r"(?:(.*)!|\d+:)([A-Z]+)(\d+)", position.cell or "") if position else None
    if not found:
        return None
    return found[1] or "", int(found[3]) - 1, column_index(found[2])


def _new_cell(cell: str, changes: list[tuple[Use, str]]) -> str:
    """A cell may list several names. Each changed one must stand in it just as often as it was read."""
    if isinstance((use := changes[0][0]).text, HeaderText):
        return _new_header(cell, use, changes[0][1])
    for (old, new), count in Counter((str(use.text), new) for use, new in changes).items():
        item = rf"(^|[;,\n:={{\[]\s*|^\W*\s|\s\d+[.)]\s*){re.escape(old)}(?=\s*(?:$|[;,\n:=(}}\]]))"
        cell, found = re.subn(item, lambda match, new=new: match[1] + new, cell, flags=re.MULTILINE)  # type: ignore[misc]
        if not 0 < found <= count:
            raise _cannot_follow(changes[0][0])
    return cell


def _new_header(cell: str, use: Use, text: str) -> str:
    """The name must stand in it once, as whole words. `text` is all that was read, with the new name."""
    start, end = use.span
    old, new = use.text[start:end], text[start : len(text) - len(use.text) + end]
    cell, found = re.subn(rf"(?<!\w){re.escape(old)}(?!\w)", lambda _match: new, cell)
    if found != 1:
        raise _cannot_follow(use)
    return cell


def _cannot_follow(use: Use) -> RiskloomError:
    message = _(
        "{name} is used here, and Riskloom cannot change this file safely. Change the name in your spreadsheet "
        "program and in the study's text",
        name=use.symbol.name,
    )
    return RiskloomError(message, use.position)
