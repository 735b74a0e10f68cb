"""Fast, reproducible LDA topic models, with scikit-learn's interface."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ldatrain._alias import AliasTable
    from ldatrain._estimator import LDA, load
    from ldatrain._findings import score_intrusion
    from ldatrain._native import InputError, InputWarning
    from ldatrain._progress import Iteration
    from ldatrain._report import Report

    __version__: str

__all__ = [
    "LDA",
    "AliasTable",
    "InputError",
    "InputWarning",
    "Iteration",
    "Report",
    "load",
    "score_intrusion",
]

# Each name is imported when it is first used. scikit-learn takes a second to load, and neither the
# programs nor AliasTable need it.
_MODULE_OF = {
    "LDA": "_estimator",
    "load": "_estimator",
    "score_intrusion": "_findings",
    "AliasTable": "_alias",
    "InputError": "_native",
    "InputWarning": "_native",
    "__version__": "_native",
    "Iteration": "_progress",
    "Report": "_report",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'ldatrain' has no attribute {name!r}")
        return getattr(importlib.import_module(f"ldatrain.{_MODULE_OF[name]}"), name)

    def __dir__() -> list[str]:
        return list(_MODULE_OF)
