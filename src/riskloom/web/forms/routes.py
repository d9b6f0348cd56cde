"""Showing a form, and saving what is done in it."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from markupsafe import Markup

from riskloom.core.field_shapes import Subject, members
from riskloom.formats.yaml_edits import Edit, Insert, Move, Place, Put, Remove, Rename, name_in_use, not_there
from riskloom.study.names import NameIndex, Symbol
from riskloom.study.outline import editor_at, subject_at
from riskloom.study.renaming import change_label, check_free
from riskloom.values.errors import RiskloomError
from riskloom.values.formulas import path_text
from riskloom.values.language import N_, _
from riskloom.web.editing import change
from riskloom.web.forms.changing import as_written, setting
from riskloom.web.forms.completion import completions
from riskloom.web.forms.controls import END, MOST_SHOWN, Layout, kinds_of
from riskloom.web.forms.staleness import is_unaffected
from riskloom.web.history import Action
from riskloom.web.pages import markup, page_of
from riskloom.web.places import action_at, link_to
from riskloom.web.removing import ask_if_used
from riskloom.web.renaming import save_rename
from riskloom.web.request_context import Visit, route

_TITLES = {
    "add": N_("Add {name}"),
    "beneath": N_("Add {name}"),
    "remove": N_("Remove {name}"),
    "rename": N_("Rename {name} to {text}"),
    "up": N_("Move {name}"),
    "down": N_("Move {name}"),
}


def form(visit: Visit, path: Place, hidden: tuple[str, ...] = ()) -> Markup:
    """The form for a part of the study, without its fields `hidden`."""
    subject = subject_at(visit.definition, path)
    opened = editor_at(visit.definition, path).opened_first(subject)
    state = {"path": path, "hidden": hidden, "opened": opened, "filters": []}
    return markup("form.html", controls=_controls(visit, subject, state), state=state | visit.receipt())


def _place(given: object) -> Place:
    if not isinstance(given, list | tuple) or not all(isinstance(step, str | int) for step in given):
        raise not_there(given)
    return tuple(given)


def _controls(visit: Visit, subject: Subject, state: Mapping[str, Any]) -> Markup:
    layout = Layout(
        editor_at(visit.definition, subject.path),
        {_place(each) for each in state.get("opened", ())},
        {_place(path): str(text) for path, text in state.get("filters", ())},
        {(*subject.path, key) for key in state.get("hidden", ())},
        {_place(each) for each in state.get("kept", ())},
    )
    return markup("controls.html", root=layout.control(subject), most=MOST_SHOWN)


def _redraw(visit: Visit) -> Mapping[str, object]:
    html = _controls(visit, subject_at(visit.definition, _place(visit.data.get("path"))), visit.data)
    is_stale = any(visit.seen.get(path, known) != known for path, known in visit.versions_read().items())
    return {"html": html, "isStale": is_stale, **visit.receipt()}


def _locate(visit: Visit) -> Mapping[str, object]:
    """The place of what a shape in a drawing stands for: an entry's name, its path, or words of its label."""
    analysis, item = subject_at(visit.definition, _place(visit.data.get("path"))), visit.data.get("item")
    inside = [each for each in analysis.walk() if len(each.path) > 2]
    found = [each.path for each in inside if item in (each.path[-1], path_text(tuple(map(str, each.path[2:]))))]
    found = found or [each.path[:-1] for each in inside if each.path[-1] == "label" and str(item) in each.node]
    return {"path": min(found, key=lambda path: (len(path) == 3, len(path)), default=None)}


def _complete(visit: Visit) -> Mapping[str, object]:
    data = visit.data
    length, names = completions(
        visit.definition, _place(data.get("path")), str(data.get("form")), str(data.get("typed"))
    )
    return {"length": length, "names": names}


def _edit(visit: Visit) -> Mapping[str, object]:
    """Answers with the place that the user will want next, and with how the places of the form have moved."""
    path, text = _place(visit.data.get("path") or None), str(visit.data.get("text", ""))
    action, definition = str(visit.data.get("action")), visit.definition
    anchor = path[: path.index(END)] if END in path else path
    adds = action in ("add", "beneath") or END in path
    is_stale = visit.catch_up(lambda earlier: is_unaffected(earlier.definition, definition, anchor, adds=adds))
    if END in path:
        path = (*anchor, len(list(subject_at(definition, anchor).parts())), *path[len(anchor) + 1 :])
    if action == "rename" or (action == "set" and text.strip() and path[-1] == "id"):
        index = NameIndex(definition)
        symbol = index.symbol_at(path) if action == "rename" else index.sole_definition_at(path)
        if symbol:
            return _rename(visit, index, symbol, path, text.strip()) | _receipt(visit, is_stale)
    if action == "set" and _save_label_with_uses(visit, path, text.strip()):
        return {"path": path, "moves": [], **_receipt(visit, is_stale)}
    edits, place = _edits(visit, action, path, text)
    _check_names(visit, action, path, edits)
    named = place if action in ("add", "beneath") else path
    about = action_at(definition, named, _TITLES.get(action, N_("Change {name}")), text=text.strip())
    change(visit, as_written(definition, edits), action=about, keeps_comments=action != "remove")
    answer = {"path": place, "moves": list(_moves(edits, action)), **_receipt(visit, is_stale)}
    return answer | ({"go": "/"} if action == "remove" and path[:-1] == ("analyses",) else {})


def _receipt(visit: Visit, is_stale: bool) -> dict[str, object]:
    """A form that others have changed has yet to be drawn again, so it goes on with what it saw."""
    return {} if is_stale else {"seen": {visit.workspace.name_of(path): known for path, known in visit.seen.items()}}


def _rename(visit: Visit, index: NameIndex, symbol: Symbol, path: Place, name: str) -> dict[str, object]:
    keys = {use.path for use in index.uses if use.symbol == symbol and use.is_key and use.role != "label"}
    place = (*path[:-1], name) if path in keys else path
    title = action_at(visit.definition, path, _TITLES["rename"], text=name).title
    about = Action(title, link_to(place), {"path": place, "before": path})
    save_rename(visit, index, symbol, name, about)
    moves = [("rename", each, name) for each in sorted(keys, key=len, reverse=True)]
    return {"path": place, "moves": moves} | ({"go": page_of(place)} if path[:-1] == ("analyses",) else {})


def _save_label_with_uses(visit: Visit, path: Place, label: str) -> bool:
    """Save a new label with the places that call its entry by the old one. False if there are none."""
    old = subject_at(visit.definition, path).node if path[-1] == "label" else ""
    if not old or not isinstance(old, str) or (path[0] in ("analyses", "parameters") and len(path) == 3):
        return False
    found = change_label(visit.definition, NameIndex(visit.definition), path, label)
    if found:
        change(visit, found.edits, found.files, action_at(visit.definition, path, N_("Change {name}")))
    return found is not None


def _check_names(visit: Visit, action: str, path: Place, edits: Iterable[Edit]) -> None:
    """A new name must be free, and one that goes may be in use."""
    if action == "remove":
        ask_if_used(visit, [path])
    elif action in ("add", "beneath"):
        for *namespace, name in (edit.path for edit in edits if isinstance(edit, Put)):
            shape = subject_at(visit.definition, tuple(namespace)).shape
            if shape.form == "entries" and shape.refers is None:
                check_free(NameIndex(visit.definition), tuple(namespace), str(name))


def _moves(edits: Iterable[Edit], action: str) -> Iterator[tuple[str, Place, object]]:
    """A field that is cleared stays in the form, but an item of a list does not."""
    for edit in edits:
        match edit:
            case Rename():
                yield "rename", edit.path, edit.name
            case Remove() if action != "set" or isinstance(edit.path[-1], int):
                yield "remove", edit.path, None
            case Insert():
                yield "insert", edit.path, None
            case Move() if isinstance(edit.path[-1], int):
                yield "swap", edit.path, edit.path[-1] + edit.by


def _edits(visit: Visit, action: str, path: Place, text: str) -> tuple[list[Edit], Place]:
    subject, analysis = subject_at(visit.definition, path), subject_at(visit.definition, path[:2])
    (shape, view), editor = subject.opened(), editor_at(visit.definition, path)
    match action, text.strip():
        case "set", _text:
            return setting(visit.definition, path, text if text == view or "\n" in text else text.strip()), path
        case "add", _text if isinstance(view, list):
            return [Insert((*path, len(view)), [] if shape.of(0).form == "list" else {})], (*path, len(view))
        case "add" | "rename" | "beneath", "":
            raise RiskloomError(_("a name is needed here"))
        case "add", name if name in view:
            raise name_in_use(name)
        case "add", name:
            return [Put((*path, name), editor.new_entry(shape.of(name)))], (*path, name)
        case "rename", name:
            return [Rename(path, name)], (*path[:-1], name)
        case "remove", _text:
            return [*editor.detach(analysis, path), Remove(path)], path[:-1]
        case "up" | "down", _text:
            step, count = -1 if action == "up" else 1, len(list(subject_at(visit.definition, path[:-1]).parts()))
            if isinstance(path[-1], int) and not 0 <= path[-1] + step < count:
                return [], path
            return [Move(path, step)], (*path[:-1], path[-1] + step) if isinstance(path[-1], int) else path
        case "kind", kind if kind in editor.node_kinds(shape):
            return list(editor.change_kind(subject, kind)), path
        case "kind", kind if kind in kinds_of(shape):
            return _of_kind(subject, kind), path
        case "beneath", words if editor.node_kinds(shape):
            return editor.add_input(analysis, str(path[-1]), words, str(visit.data.get("kind")))
    raise not_there(action)


def _of_kind(parameter: Subject, kind: str) -> list[Edit]:
    """A parameter as another distribution, or as a number. Its central value is carried over where there is one."""
    shape, view = parameter.opened()
    centres = ("mean", "median", "mode")
    old = [key for key in kinds_of(shape) if key in view]
    known = [view.get("value"), *(parameter.part(key).part(centre).node for key in old for centre in centres)]
    value, model = next(filter(None, known), ""), shape.of(kind).model
    centre = next((key for key in centres if model and key in members(model)), None)
    new = value if kind == "value" else {centre: value} if centre and value else {}
    if kind in old:
        return [Remove((*parameter.path, key)) for key in old if key != kind]
    return [*(Remove((*parameter.path, key)) for key in old), Put((*parameter.path, kind), new)]


ROUTES = [
    route("/form", _redraw, "POST", saves=False),
    route("/form/locate", _locate, "POST", saves=False),
    route("/form/names", _complete, "POST", saves=False),
    route("/form/edit", _edit, "POST"),
]
