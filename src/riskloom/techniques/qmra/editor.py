"""Microbial risk in the workbench."""

from collections.abc import Iterator

from riskloom.extend import Editor, RiskloomError, Subject, _
from riskloom.formats.yaml_edits import Edit, Put, plain
from riskloom.techniques.qmra.reference_pathogens import REFERENCE_PATHOGENS, reference_named


class QmraEditor(Editor):
    def keep_meaning(self, entry: Subject, name: str) -> Iterator[Edit]:
        """A pathogen that has its reference by its name keeps that reference."""
        if entry.path[2:-1] != ("pathogens",) or entry.part("reference").node:
            return
        old, new = reference_named(str(entry.path[-1])), reference_named(name)
        if new and new is not old:
            message = _("{name} is another reference pathogen, with other numbers; add it as a new pathogen", name=name)
            raise RiskloomError(message)
        if old and not new:
            reference = next(key for key, each in REFERENCE_PATHOGENS.items() if each is old)
            if isinstance(entry.node, dict) and "value" not in entry.node:
                yield Put((*entry.path, "reference"), reference)
            else:
                yield Put(entry.path, {"reference": reference, "concentration": plain(entry.node)})
