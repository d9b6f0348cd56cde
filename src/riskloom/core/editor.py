"""What a technique adds to the workbench's forms. Its spec names a subclass of `Editor`."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from riskloom.core.analysis import Analysis
from riskloom.core.blocks import Block
from riskloom.core.board import Board, Tick
from riskloom.core.field_shapes import FieldShape, Subject
from riskloom.formats.yaml_edits import Data, Edit, Place, not_there
from riskloom.formats.yaml_nodes import Text


class Editor:
    """Plain forms. A *node* is a group of fields that is one of several kinds and has inputs, such as a gate."""

    drawings_first = True
    """Whether the results show the drawings before all else, since they are what one edits."""
    has_board = False
    """Whether it gives `draw_board` and `tick`."""

    def blank_fields(self) -> dict[str, Data]:
        """What a new analysis begins with."""
        return {}

    def opened_first(self, analysis: Subject) -> list[Place]:
        """The entries that are unfolded when the form opens."""
        return []

    def node_kinds(self, shape: FieldShape) -> Mapping[str, tuple[str, ...]]:
        """If `shape` is a node's, the keys that each kind of node has. The last key holds its inputs."""
        return {}

    def usual_keys(self, shape: FieldShape) -> Collection[str]:
        """The fields of a group that stand first: by default, what a bare value stands for."""
        long_form = shape.expanded(Text("1"))
        return long_form if isinstance(long_form, dict) else ()

    def new_entry(self, shape: FieldShape) -> Data:
        return ""

    def change_kind(self, node: Subject, kind: str) -> Iterable[Edit]:
        raise not_there(kind)

    def add_input(self, analysis: Subject, node: str, words: str, kind: str) -> tuple[list[Edit], Place]:
        """The edits, and the place of the input. `words` are the name of what exists, or describe something new."""
        raise not_there(node)

    def detach(self, analysis: Subject, path: Place) -> Iterable[Edit]:
        """The edits that go with removing the entry at `path`."""
        return ()

    def keep_meaning(self, entry: Subject, name: str) -> Iterable[Edit]:
        """The edits to make before an entry is given `name`, if its present name chooses any of its data."""
        return ()

    def sketch(self, analysis: Subject) -> list[Block]:
        """A drawing of an analysis that cannot be computed yet."""
        return []

    def highlights(self, analysis: Analysis[Any]) -> list[tuple[str, list[str]]]:
        """Results in words, each with the items of the drawing that it lights up."""
        return []

    def draw_board(self, analysis: Analysis[Any], view: str) -> Board:
        """`view` is one of the board's views, or blank for the first. The analysis may still have faults."""
        raise not_there(view)

    def tick(self, analysis: Analysis[Any], subject: Subject, tick: Tick) -> tuple[list[Edit], str]:
        """The edits that a tick on the board stands for, and the view to show next."""
        raise not_there(tick.name)
