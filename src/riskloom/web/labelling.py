"""Messages name fields by their keys in a study's text. Beside a form, they are given the form's labels."""

import re
from collections.abc import Callable, Collection

from riskloom.core.field_shapes import FieldShape, Subject, members
from riskloom.core.presentation import label_and_meaning
from riskloom.formats.yaml_edits import Place
from riskloom.study.definition import Definition
from riskloom.study.outline import subject_at
from riskloom.study.sources import NAMED_SECTIONS
from riskloom.values.language import _, current_language
from riskloom.web.choice_labels import choice_label

_KEY = re.compile(r"""(?<![\w."“«/\[-])[a-z][a-z0-9_]*(?![\w(\["”»/-]|\.\w)""")
_BEFORE_KEY = re.compile(
    r"(?:^|\b(?:has no|add|give|under|needs|without|remove|set|or|either|in place of|with|beside|use) |[:,/] |” and )$"
)
_AFTER_KEY = re.compile(r"$|[;,:.]| /| (?:or|and|to|needs|is|must|cannot|has|say|does|go|goes|beside)\b")
_VALUE = re.compile(r": (?:\[([^\[\]]*)\]|([\w.]*\w))")
"""What a study's text would have after a key: a list, or a value's first word."""


def in_form_words(definition: Definition, place: Place, message: str) -> tuple[str, tuple[Place, ...]]:
    """The message about `place`, and the fields that it names but that are not written."""
    subject = subject_at(definition, place)
    owners = [subject_at(definition, place[:length]) for length in range(len(place), min(len(place), 2) - 1, -1)]
    owners = [each for each in [*owners, subject_at(definition, ())] if each.shape.form == "group"]
    models = [each.shape.model for each in owners if each.shape.model]
    choices = {choice for model in models for each in members(model).values() for choice in each.shape.choices}
    missing: list[Place] = []

    def label(key: str) -> str | None:
        for owner in owners:
            assert owner.shape.model
            if member := members(owner.shape.model).get(key):
                missing.extend([(*owner.path, key)] if owner.part(key).node == "" else [])
                return label_and_meaning(member.meaning)[0]
        if key in subject.shape.choices or ("_" in key and key in choices):
            return choice_label(key)
        is_name = any(key in definition.entries(section) for section in NAMED_SECTIONS)
        return _inner_label(subject.shape, key) if "_" in key and not is_name else None

    entries = (each for each in subject_at(definition, place[:2]).parts() if each.shape.form == "entries")
    own = {*map(str, place[1:2]), *_words_typed(subject), *(key for each in entries for key in each.opened()[1])}
    return _relabelled(message, lambda key: None if key in own else label(key), choices), tuple(missing)


def in_column_words(row: FieldShape, message: str, typed: str) -> str:
    """The same for a row of a worksheet, one of whose cells holds `typed`."""
    assert row.model
    choices = {choice for each in members(row.model).values() for choice in each.shape.choices}
    labels = {choice: choice_label(choice) for choice in choices if "_" in choice}
    labels |= {key: label_and_meaning(each.meaning)[0] for key, each in members(row.model).items()}
    own = set(_KEY.findall(typed))
    return _relabelled(message, lambda key: None if key in own else labels.get(key), choices)


def _inner_label(shape: FieldShape, key: str) -> str | None:
    """That of a field further in, as of a subsystem where the message is about its whole function."""
    found = (members(each.model).get(key) for each in shape.walk() if each.model)
    return next((label_and_meaning(member.meaning)[0] for member in found if member), None)


def _words_typed(subject: Subject) -> list[str]:
    node = subject.node.get("value") if isinstance(subject.node, dict) else subject.node
    return _KEY.findall(node) if isinstance(node, str) else []


def _relabelled(message: str, label: Callable[[str], str | None], choices: Collection[str]) -> str:
    """`time: 1 year` becomes `“Time” = 1 year`. A value is shown as it is typed, or as its drop-down has it."""
    text, done = "", 0
    for word in _KEY.finditer(message):
        before, after = text + message[done : word.start()], message[word.end() :]
        if word.start() < done or not (found := label(word[0]) if _is_key(before, word[0], after) else None):
            continue
        text, done = before + _("“{label}”", label=found), word.end()
        if word.start() and (value := _VALUE.match(after)):
            written = value[1] or value[2] or ""
            text += " = " + (_("“{label}”", label=choice_label(written)) if written in choices else written)
            done += value.end()
    return text + message[done:]


def _is_key(before: str, word: str, after: str) -> bool:
    """In English, `time` may also be a plain word. It is a key only where messages put one."""
    if "_" in word or current_language() != "en" or after.startswith(": "):
        return True
    return bool(_BEFORE_KEY.search(before) and _AFTER_KEY.match(after))
