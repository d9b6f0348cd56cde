"""Tells what a row means by a name: something that the study defines, a slip of the pen, or just its own words."""

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from functools import cache, lru_cache

from riskloom.values.language import _

_LOOKALIKES = str.maketrans("аеіорсух’ʼ`", "aeiopcyx'''")
_LONGEST_NAME, _MOST_NAMED = 60, 12
_NEAR = 0.85
"""How alike two names must be for one to be a slip: about one letter in seven may differ."""


@lru_cache(maxsize=4096)
def plain_words(text: str) -> str:
    """`text` for comparing. Case, spacing, _ and -, a final full stop and Latin or Cyrillic lookalikes are ignored."""
    return " ".join(re.sub(r"[_\-–]", " ", text.casefold().translate(_LOOKALIKES)).split()).rstrip(".:?")


def some_of(names: Sequence[str]) -> str:
    """A list for a sentence or a cell, cut short if it is long."""
    first = ", ".join(names[:_MOST_NAMED])
    return _("{names} and {count} more", names=first, count=len(names) - _MOST_NAMED) if names[_MOST_NAMED:] else first


def _pattern(name: str) -> str:
    """`A-17` and `A-4` are numbered alike."""
    return re.sub(r"\d+", "0", plain_words(name))


class Names:
    """The names of some things, each of which may also be called by its label."""

    def __init__(self, labels: Mapping[str, str], *other_labels: Mapping[str, str]) -> None:
        self._labels = labels
        self._known: dict[str, str | None] = {}
        for spellings in (labels, *other_labels, {name: name for name in labels}):
            found: dict[str, str | None] = {}
            for name, text in spellings.items():
                found[plain_words(text)] = None if plain_words(text) in found else name
            self._known |= found
        self._known.pop("", None)
        self._patterns = {_pattern(name) for name in labels if re.search(r"\d", name)}
        self.nearest = cache(self._nearest)

    def find(self, text: str) -> str | None:
        """The name that `text` means, if it means exactly one."""
        return text if text in self._labels else self._known.get(plain_words(text)) if self._labels else None

    def label(self, text: str) -> str:
        name = self.find(text)
        return text if name is None else self._labels[name] or name

    def _nearest(self, text: str) -> str | None:
        words = plain_words(text)
        fitting = [
            each for each in self._known if abs(len(each) - len(words)) <= (1 - _NEAR) * (len(each) + len(words))
        ]
        close = get_close_matches(words, fitting, 1, _NEAR) if fitting and len(words) <= _LONGEST_NAME else []
        return self._known[close[0]] if close else None

    def is_slip(self, text: str) -> bool:
        """Whether `text` names nothing, yet is close to a name or is built like one."""
        if not self._labels or self.find(text) is not None:
            return False
        return bool(re.fullmatch(r"\w+_\w+", text) or _pattern(text) in self._patterns or self.nearest(text))
