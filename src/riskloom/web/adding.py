"""New analyses: empty, from a technique's starter, or from a file that is dropped on the page."""

import os
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from starlette.responses import Response

from riskloom.core.fields import build_structures
from riskloom.core.registry import SHEET_SUFFIXES, bare_suffixes, find_technique, is_bare_file
from riskloom.formats.files import Files, SourceFile
from riskloom.formats.tables import read_grids
from riskloom.formats.yaml_edits import Edit, Put, applied
from riskloom.formats.yaml_nodes import Map, as_nodes
from riskloom.formats.yaml_rewriting import written_anew
from riskloom.study.definition import Definition
from riskloom.study.names import NameIndex, Symbol
from riskloom.study.outline import subject_at
from riskloom.study.renaming import rename_symbol
from riskloom.study.saving import study_around_file
from riskloom.study.sources import NAMED_SECTIONS, STUDY_FILE
from riskloom.study.starters import starter_study
from riskloom.values.errors import Position, Problem, Problems, RiskloomError
from riskloom.values.language import _
from riskloom.web.advisor import offers, questions
from riskloom.web.editing import change, free_name, is_bare, unused
from riskloom.web.forms.changing import as_written
from riskloom.web.grid.importing import import_link
from riskloom.web.history import Action
from riskloom.web.pages import page, page_of, part
from riskloom.web.request_context import Visit, route
from riskloom.web.start import begin_empty, empty_study


def _page(visit: Visit) -> Response:
    return page(visit, "add.html", here="/add", heading=_("Add an analysis"), questions=questions())


def _techniques(visit: Visit) -> Response:
    return part("techniques.html", groups=offers(visit.query))


def _ensure_study(visit: Visit) -> None:
    if visit.workspace.study is None:
        begin_empty(visit)
    visit.catch_up(lambda _earlier: True)


def _add(visit: Visit, name: str, edits: list[Edit], files: Mapping[Path, bytes]) -> Mapping[str, object]:
    address = page_of(("analyses", name))
    change(visit, edits, files, Action(_("Add {name}", name=name), address))
    return {"go": address}


def _add_empty(visit: Visit) -> Mapping[str, object]:
    technique = find_technique(str(visit.data.get("name")))
    _ensure_study(visit)
    name, fields = free_name(visit, technique.name), technique.load_editor().blank_fields()
    return _add(visit, name, [Put(("analyses", name), {"method": technique.name, **fields})], {})


def _add_starter(visit: Visit) -> Mapping[str, object]:
    method = str(visit.data.get("name"))
    contents = {Path(name): content for name, content in starter_study([method]).items()}
    _ensure_study(visit)
    definition, folder = visit.definition, visit.workspace.folder
    starter = _apart(Definition(Path(STUDY_FILE), files=Files(contents)), _names(definition))
    files = {path.name: _free_file(folder, path.name) for path in contents if path.name != STUDY_FILE}
    entries = (subject_at(starter, ("analyses", str(name))) for name in starter.entries("analyses"))
    named = (each for entry in entries for each in entry.walk() if each.shape.form == "file")
    data = applied(starter.tree, as_written(starter, [Put(each.path, files[each.node].name) for each in named]))
    edits: list[Edit] = [Put((key, name), each) for key in NAMED_SECTIONS for name, each in data.get(key, {}).items()]
    if "mission_time" in data and "mission_time" not in definition.tree:
        edits.insert(0, Put(("mission_time",), data["mission_time"]))
    added = next(name for name, fields in data["analyses"].items() if fields["method"] == method)
    return _add(visit, added, edits, {path: starter.files.contents[Path(name)] for name, path in files.items()})


def _names(definition: Definition) -> set[str]:
    return {name for section in NAMED_SECTIONS for name in definition.entries(section)}


def _apart(starter: Definition, taken: Collection[str]) -> Definition:
    """The starter with another name for each of its own that is `taken`."""
    clashes = [Symbol((key,), str(name)) for key in NAMED_SECTIONS for name in starter.entries(key) if name in taken]
    for symbol in clashes:
        name = unused(symbol.name, {*taken, *_names(starter)})
        starter = rename_symbol(starter, NameIndex(starter), symbol, name).after
    return starter


def _free_file(folder: Path, name: str, taken: Collection[Path] = ()) -> Path:
    path, number = folder / name, 1
    while os.path.lexists(path) or path in taken:
        number += 1
        path = folder / f"{Path(name).stem}-{number}{Path(name).suffix}"
    return path


def _add_files(visit: Visit) -> Mapping[str, object]:
    """Nothing is written, and no study is begun, unless every file can be read."""
    uploads = list(visit.uploads.values()) or [("", b"")]
    encoding = visit.definition.files.encoding if visit.workspace.study else None
    _analyses_of(_placed(Path(), uploads), encoding)
    _ensure_study(visit)
    files = _placed(visit.workspace.folder, uploads)
    edits: list[Edit] = []
    names: list[str] = []
    for path, study in _analyses_of({Path(path.name): content for path, content in files.items()}, encoding).items():
        names.append(free_name(visit, path.stem, names))
        edits.append(Put(("analyses", names[-1]), study["analyses"]["model"]))
        if "mission_time" in study and "mission_time" not in visit.definition.tree:
            edits.insert(0, Put(("mission_time",), study["mission_time"]))
    sheets = [path.name for path in files if path.suffix.lower() in SHEET_SUFFIXES]
    address = import_link(sheets) if sheets else page_of(("analyses", names[0]))
    title = _("Add {name}", name=", ".join(path.name for path in files))
    change(visit, edits, files, Action(title, address))
    return {"go": address}


def _placed(folder: Path, uploads: list[tuple[str, bytes]]) -> dict[Path, bytes]:
    """With no folder, under their own names."""
    files: dict[Path, bytes] = {}
    for name, content in uploads:
        files[_free_file(folder, name, files) if folder.parts else Path(name)] = content
    return files


def _analyses_of(contents: Mapping[Path, bytes], encoding: str | None) -> dict[Path, Any]:
    """The study around each model. Files that cannot stand alone, such as a tree and its data, are read as one."""
    problems, studies = Problems(), {}
    for path in contents:
        with problems.gathering():
            files = Files(dict(contents), encoding=encoding)
            if not is_bare_file(path):
                kinds = " ".join(bare_suffixes())
                raise RiskloomError(_("{file} is not of a kind that can be read: {kinds}", file=path, kinds=kinds))
            if path.suffix.lower() not in SHEET_SUFFIXES:
                studies[path] = study_around_file(Definition(path, files=files).tree)
            elif not read_grids(SourceFile(path, files)):
                raise RiskloomError(_("this file is empty; save the worksheet again"), Position(str(path)))
    problems.refuse_if_any()
    parts = [path for path, study in studies.items() if "files" in study["analyses"]["model"]]
    if len(parts) > 1 and any(_faults(studies[path], contents) for path in parts):
        studies[parts[0]]["analyses"]["model"]["files"] = list(map(str, parts))
        studies = {path: study for path, study in studies.items() if path not in parts[1:]}
    for study in studies.values():
        if faults := _faults(study, contents):  # a model with no numbers can still be studied for its structure
            problems.found += faults if _faults(study, contents, qualitative="true") else []
    problems.refuse_if_any()
    return studies


def _faults(study: Any, contents: Mapping[Path, bytes], **more: str) -> list[Problem]:
    """What keeps a model from being read, with `more` fields."""
    tree = as_nodes(study | {"analyses": {"model": study["analyses"]["model"] | more}}, Position(STUDY_FILE, 1))
    assert isinstance(tree, Map)
    problems = Problems()
    with problems.gathering():
        build_structures(
            Definition(Path(STUDY_FILE), files=Files(dict(contents)), tree=tree).inputs("model").accepted()
        )
    return problems.found


def _make_study(visit: Visit) -> Mapping[str, object]:
    """A bare file's analysis, written as a study beside it."""
    workspace = visit.workspace
    if is_bare(visit):
        path = _free_file(workspace.folder, STUDY_FILE)
        visit.save({path: written_anew(empty_study() | study_around_file(visit.definition.tree))})
        workspace.open(path)
    return {"go": "/"}


ROUTES = [
    route("/add", _page),
    route("/add/techniques", _techniques),
    route("/add/empty", _add_empty, "POST"),
    route("/add/starter", _add_starter, "POST"),
    route("/add/file", _add_files, "POST"),
    route("/add/study", _make_study, "POST"),
]
