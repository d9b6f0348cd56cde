"""Before something is removed, the user is shown what uses it."""

from collections.abc import Collection, Iterable

from riskloom.formats.yaml_edits import Place
from riskloom.study.names import NameIndex, Use
from riskloom.values.language import _
from riskloom.web.pages import page_of
from riskloom.web.places import link_to, name_of_place
from riskloom.web.request_context import Question, Visit

_MOST_LISTED = 30


def ask_if_used(visit: Visit, removed: Collection[Place], index: NameIndex | None = None, button: str = "") -> None:
    """A name that is also defined elsewhere, as a state is by each of its transitions, is not lost."""
    if not visit.page or visit.data.get("confirmed"):
        return
    index, places = index or NameIndex(visit.definition), set(removed)
    goes = [(use, any(use.path[:length] in places for length in range(len(use.path) + 1))) for use in index.uses]
    lost = {use.symbol for use, is_removed in goes if is_removed and use.role == "definition"}
    lost -= {use.symbol for use, is_removed in goes if not is_removed and use.role == "definition"}
    uses = [use for use, is_removed in goes if use.symbol in lost and not is_removed]
    if uses:
        names = ", ".join(list(dict.fromkeys(use.symbol.name for use in uses))[:3])
        heading = _("These places use {name}", name=names)
        raise Question(heading, list_places(visit, uses), button or _("Remove it anyway"))


def list_places(visit: Visit, uses: Iterable[Use]) -> list[tuple[str, str]]:
    """Each with its link."""
    distinct = list({use.path: use for use in uses}.values())
    items = [_listed(visit, use) for use in distinct[:_MOST_LISTED]]
    if len(items) < len(distinct):
        items.append((_("{shown} of {count} are shown.", shown=len(items), count=len(distinct)), ""))
    return items


def _listed(visit: Visit, use: Use) -> tuple[str, str]:
    name, position = name_of_place(visit.definition, use.path), use.position
    if position and position.cell:
        return f"{name} ({visit.plain(position)})", page_of(use.path[:2])
    return name, link_to(use.path)
