"""Dynamic fault tree: the workbench's editor of gates."""

from collections.abc import Collection, Iterator

from riskloom.extend import FieldShape, Subject
from riskloom.formats.yaml_edits import Edit, Place, Remove
from riskloom.models.fault_logic.gate_editor import GateEditor
from riskloom.techniques.dynamic_fault_tree.inputs import KINDS, EventFields, GateFields


class DynamicGateEditor(GateEditor):
    kinds = KINDS
    gate_fields = GateFields

    def usual_keys(self, shape: FieldShape) -> Collection[str]:
        return ("failure_rate",) if shape.model is EventFields else super().usual_keys(shape)

    def lists_of_names(self, analysis: Subject) -> Iterator[Subject]:
        yield from super().lists_of_names(analysis)
        yield from analysis.part("sequences").parts()
        yield from (each.part("fails") for each in analysis.part("triggers").parts())

    def detach(self, analysis: Subject, path: Place) -> Iterator[Edit]:
        yield from super().detach(analysis, path)
        if len(path) == 4 and path[2] in ("gates", "events"):
            yield from (Remove(each.path) for each in analysis.part("triggers").parts() if each.path[-1] == path[-1])
