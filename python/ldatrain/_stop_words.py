"""Tells the languages in a list of stop words, as in ["en", "tax"], from the words."""

import functools
import itertools
import os
from collections.abc import Iterable
from typing import Any

from ldatrain import _core
from ldatrain._native import is_list, warn

# With this many stop words of one language, a list is a whole stop list by itself.
_WHOLE_LIST = 10
# Language codes that users list as English words.
_ALSO_ENGLISH = frozenset({"he", "hi", "id", "it", "no"})


@functools.cache
def _built_in() -> dict[str, frozenset[str]]:
    """Each language's stop words, by its code and by its name."""
    return {
        key: frozenset(words)
        for code, name, words in _core.stop_lists()
        for key in (code, name.lower())
    }


def _languages_in(words: list[str], is_ordered: bool) -> list[str]:
    """The languages at the start of `words`, and "en" anywhere, unless they look like words."""
    lists = _built_in()
    leading = list(itertools.takewhile(lists.__contains__, words)) if is_ordered else []
    named = leading or (["en"] if "en" in words else [])
    if not named:
        return []
    others = {word.lower() for word in words} - {*named}
    if {"et", "al"} <= others:  # English, though each half is a stop word elsewhere
        others -= {"et", "al"}
    # Words that merely repeat the named lists are no sign of another language.
    foreign = others.difference(*(lists[name] for name in leading))
    if any(len(foreign & known) >= _WHOLE_LIST for known in lists.values()):
        return []
    foreign = foreign.difference(*(lists[name] for name in named))
    companions = max(
        (len(foreign & known) for known in lists.values() if known & {*named}), default=0
    )
    if companions > len(others) / 2:
        return []
    is_plain = named[0] == "english" or (len(named[0]) == 2 and named[0] not in _ALSO_ENGLISH)
    if is_plain and companions == 0:
        return named
    warn(
        f"stop_words: {named[0]!r} is taken for a word. For that language's list, write "
        f"[{named[0]!r}, [words]]; for the words alone, [[words]]"
    )
    return []


def separate(value: Iterable[Any]) -> tuple[list[Any], list[str]]:
    """The items that name lists, as preprocess.stopwords takes them; and the words."""
    items = list(value)
    if groups := [item for item in items if is_list(item)]:
        words = [str(word) for group in groups for word in group]
        return [item for item in items if not is_list(item)], words
    files = [item for item in items if isinstance(item, os.PathLike)]
    words = [str(item) for item in items if not isinstance(item, os.PathLike)]
    languages = _languages_in(words, is_ordered=not isinstance(value, set | frozenset))
    return [*languages, *files], [word for word in words if word not in languages]
