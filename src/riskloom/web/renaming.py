"""A rename is saved in every file that uses the name. If it would change a result, the user is asked first."""

from riskloom.study.names import NameIndex, Symbol
from riskloom.study.rename_effects import list_effects
from riskloom.study.renaming import rename_symbol
from riskloom.values.language import _
from riskloom.web.editing import change
from riskloom.web.history import Action
from riskloom.web.pages import listed, page_of
from riskloom.web.request_context import Question, Visit


def save_rename(visit: Visit, index: NameIndex, symbol: Symbol, name: str, action: Action) -> None:
    edits, files, after = rename_symbol(visit.definition, index, symbol, name)
    if visit.page and not visit.data.get("confirmed"):
        items = [
            (f"{listed(visit, analysis).title}: {visit.plain(effect)}", page_of(("analyses", analysis)))
            for analysis, effect in list_effects(visit.definition, after, index, symbol)
        ]
        if items:
            heading = _("The name {name} is also read as words, so another name changes results", name=symbol.name)
            raise Question(heading, items, _("Rename it anyway"))
    change(visit, edits, files, action)
