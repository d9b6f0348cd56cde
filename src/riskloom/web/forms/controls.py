"""A form as the template draws it: nested controls, of which only the opened ones are built."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from riskloom.core.editor import Editor
from riskloom.core.field_shapes import FieldShape, Form, Member, Subject, members
from riskloom.core.fields import MethodInputs
from riskloom.core.kinds import DISTRIBUTIONS
from riskloom.core.presentation import label_and_meaning
from riskloom.formats.yaml_edits import Place
from riskloom.study.outline import Parameter
from riskloom.values.language import _
from riskloom.web.choice_labels import choice_label
from riskloom.web.field_positions import place_id

MOST_SHOWN = 60
"""Of a longer list, the rest are found by a filter."""
END = -1
"""In a path, the place after a list's last item, however long the list is by then."""
_OFFERED = 3
"""A group that has no field yet shows this many of them."""
_LONGEST_SUMMARY = 160
_LAST = ("asset", "rationale", "notes", "confidential")


@dataclass
class Control:
    path: Place
    form: Form
    label: str = ""
    meaning: str = ""
    text: str = ""
    example: str = ""
    default: str = ""
    choices: list[tuple[str, str]] = field(default_factory=list)
    """Values and their labels; for entries, the names that they may have; for a group, its kinds."""
    parts: list["Control"] = field(default_factory=list)
    addable: list["Control"] = field(default_factory=list)
    """The fields that are not shown."""
    summary: str = ""
    is_open: bool = True
    removable: bool = False
    count: int = 0
    blank: "Control | None" = None
    """The empty field at the end of a list of single values."""
    extensible: bool = True
    is_gate: bool = False

    @property
    def id(self) -> str:
        return place_id(self.path)

    @property
    def is_single(self) -> bool:
        return self.form not in ("group", "entries", "list")


@dataclass(frozen=True)
class Layout:
    """What the user has chosen to see."""

    editor: Editor
    opened: Collection[Place] = ()
    filters: Mapping[Place, str] = field(default_factory=dict)
    hidden: Collection[Place] = ()
    kept: Collection[Place] = ()
    """The fields that stay in sight although they are blank: those on the screen, and those that a fault names."""

    def control(self, subject: Subject, *, is_open: bool = True) -> Control:
        shape, view = subject.opened()
        control = Control(subject.path, shape.form, example=_(shape.example), is_open=is_open)
        if isinstance(view, str):
            control.text = view
            if shape.form == "choice":
                known = dict.fromkeys([*shape.choices, view] if view else shape.choices)
                control.choices = [(choice, choice_label(choice)) for choice in known]
        elif shape.form == "number":
            control.is_open = subject.path in self.opened
            control.parts = [self._field(subject, key, shape) for key in dict.fromkeys(["value", "source", *view])]
        elif not is_open:
            control.summary = _summary(subject)[:_LONGEST_SUMMARY]
            if shape.model is Parameter and isinstance(view.get("value"), str):
                control.parts, control.summary = (
                    [self._field(subject, "value", shape)],
                    str(view.get("label") or view.get("source", "")),
                )
        elif shape.model:
            self._fill_group(control, subject, shape, view)
        else:
            self._fill_collection(control, subject, shape, view)
        return control

    def _fill_group(self, control: Control, subject: Subject, shape: FieldShape, view: dict[str, Any]) -> None:
        assert shape.model
        declared = dict(members(shape.model))
        node_kinds = self.editor.node_kinds(shape)
        if kinds := tuple(node_kinds) or kinds_of(shape):
            control.text = next((key for key in kinds if key in view), kinds[0])
            control.choices = [(key, label_and_meaning(declared[key].meaning)[0]) for key in kinds]
            control.is_gate = bool(node_kinds)
            wanted = node_kinds.get(control.text, (control.text,))
            others = {*kinds, *(key for keys in node_kinds.values() for key in keys)} - {*wanted, *view}
            declared = {
                key: each._replace(required=key in wanted) for key, each in declared.items() if key not in others
            }
        usual = self.editor.usual_keys(shape)
        order = sorted(declared, key=lambda key: (key != "label", key in _LAST, key == "source", key not in usual))
        own = [key for key in order if key not in MethodInputs.model_fields]
        is_begun = any(key in view or declared[key].required for key in own)
        simple = [key for key in own if declared[key].shape.form != "group" and key != "source"]
        offered = [] if is_begun else [*simple[:_OFFERED], *(["source"] if "source" in own else [])]
        for key in [*order, *(key for key in view if key not in declared)]:
            path, member = (*subject.path, key), declared.get(key)
            if path in self.hidden:
                continue
            is_asked_for = key in (*offered, "label") or path in self.opened or path in self.kept
            if member is None or member.required or key in view or is_asked_for:
                control.parts.append(self._field(subject, key, shape, member))
            else:
                control.addable.append(Control(path, member.shape.form, *label_and_meaning(member.meaning)))
        for inputs in control.parts if control.is_gate else ():
            inputs.blank, inputs.extensible = None, False  # they are added beneath the gate

    def _field(self, owner: Subject, key: str, shape: FieldShape, member: Member | None = None) -> Control:
        assert shape.model
        member, subject = member or members(shape.model).get(key), owner.part(key)
        # A group that is not written may hold itself, so it is built only on request.
        waits = subject.node == "" and subject.shape.form == "group" and subject.shape.model is shape.model
        control = self.control(subject, is_open=not waits or subject.path in self.opened)
        control.label, control.meaning = label_and_meaning(member.meaning) if member else (key, "")
        control.default = member.default if member else ""
        control.removable = member is None or not (member.required or control.is_single or subject.node == "")
        return control

    def _fill_collection(self, control: Control, subject: Subject, shape: FieldShape, view: Collection[Any]) -> None:
        assert shape.item
        control.count, control.text = len(view), self.filters.get(subject.path, "")
        control.choices = [(name, choice_label(name)) for name in shape.choices]
        for each in self._shown(subject, control.text.casefold()):
            part = self.control(each, is_open=each.path in self.opened)
            part.label = str(each.path[-1] + 1 if isinstance(each.path[-1], int) else each.path[-1])
            control.parts.append(part)
        if shape.form == "list":
            blank = self.control(subject.part(END), is_open=False)
            blank.default = _("Add…")
            control.blank = blank if blank.is_single else None

    def _shown(self, subject: Subject, sought: str) -> Iterator[Subject]:
        parts = list(subject.parts())
        found = (each for each in parts if not sought or sought in f"{each.path[-1]} {each.node}".casefold())
        first = {each.path for each in islice(found, MOST_SHOWN)}
        return (each for each in parts if each.path in first or each.path in self.opened)


def kinds_of(shape: FieldShape) -> tuple[str, ...]:
    """The keys of a group that exclude each other, and so are chosen from a list."""
    return ("value", *DISTRIBUTIONS) if shape.model is Parameter else ()


def _summary(subject: Subject) -> str:
    """A folded entry in one line, in the words of its form."""
    shape, view = subject.opened()
    if isinstance(view, str):
        return choice_label(view) if view in shape.choices else view
    declared = members(shape.model) if shape.model else {}
    parts = [each for each in islice(subject.parts(), 20) if not declared or each.path[-1] not in ("source", "notes")]
    said = []
    for part in sorted(parts, key=lambda each: not declared or each.path[-1] != "label"):
        key, text = part.path[-1], _summary(part)
        name = label_and_meaning(declared[str(key)].meaning)[0] if key in declared else key
        is_bare = isinstance(key, int) or (declared and key in ("label", "value"))
        said.append(text if is_bare else f"{name}: {text}" if text or declared else str(name))
    return (" · " if declared else ", ").join(filter(None, said))
