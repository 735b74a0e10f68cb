"""The estimator's methods for a paper's tables and figures."""

import datetime
import os
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldatrain import _analysis, _core, _plots
from ldatrain._matching import matched_columns
from ldatrain._native import logged, utf8, whole_number

_LABEL_WORDS = 3


class FindingsMixin:
    """A table is a DataFrame, or without pandas a dict of lists. A figure needs matplotlib.

    The documents are X, or by default the training documents. Their columns are those of their own
    table, or of `data`, whose rows are matched to them by id.
    """

    n_components_: int
    topic_names_: list[str]
    suggested_names_: list[str]
    stability_: NDArray[np.float64]

    def _study_of(self, X: Any, needs_text: bool = True) -> _core.Study:
        raise NotImplementedError

    def _config(self) -> _core.Config:
        raise NotImplementedError

    def effects(
        self,
        by: str | Iterable[str],
        X: Any = None,
        *,
        data: Any = None,
        fixed: bool = False,
        cluster: str | None = None,
        predict: bool = False,
    ) -> Any:
        """Regresses each topic's proportion on a formula, as ``ldamodel effects`` does.

        `cluster` names a column whose groups' documents may be alike. With `predict`, the table has
        the expected proportions. With `fixed`, the intervals take the proportions as known.
        """
        return _analysis.table(self._regress(by, X, data, fixed, cluster, predict))

    def correlations(self, X: Any = None) -> Any:
        """Each pair of topics' correlation over the documents, allowing for their sum of one."""
        return _analysis.table(self._correlations(X))

    def agreement(self, by: str, X: Any = None, *, data: Any = None) -> tuple[dict[str, Any], Any]:
        """How the documents' largest topics agree with the labels in a column.

        It returns the overall scores, and a table with each label's best topic.
        """
        with logged():
            scores, labels = self._described(X, data).agreement(utf8(by))
        overall = {name: column[0] for name, column in _analysis.columns(scores).items()}
        return overall, _analysis.table(_analysis.columns(labels))

    def words(self, by: str, X: Any = None, *, n: int = 10, data: Any = None) -> Any:
        """Each topic's `n` most distinctive words and top words, for each group or period."""
        study = self._described(X, data, needs_text=True)
        with logged():
            table = study.wording(utf8(by), whole_number("n", n, 1, 2**31))
        return _analysis.table(_analysis.columns(table))

    def keyword_table(self) -> Any:
        """How much of each seed word went to its topic, and how much of the topic it is."""
        return _analysis.table(_analysis.columns(self._study_of(None, False).keywords()))

    def intrusion_sheets(self, folder: str | os.PathLike[str], *, seed: int = 1) -> None:
        """Writes sheets for word and topic intrusion, and their key; see `score_intrusion`."""
        study = self._study_of(None)
        with logged():
            study.write_intrusion(os.fsencode(folder), whole_number("seed", seed, 0, 2**63))

    def topic_table(self, n: int = 10) -> Any:
        """A row for each topic: its name, share, `n` top and FREX words, scores and flags."""
        study = self._study_of(None)
        count = whole_number("n", n, 0, 2**31)
        with logged():
            shares, coherence, flags = study.judge_topics(self._config())
        return _analysis.table(
            {
                "topic": list(range(self.n_components_)),
                "name": list(self.topic_names_),
                "share": shares,
                "words": [" ".join(words) for words in study.top_words(count, False)],
                "frex": [" ".join(words) for words in study.top_words(count, True)],
                "npmi": np.array(coherence, dtype=np.float64).tolist(),
                "stability": self.stability_.tolist(),
                "flags": flags,
                "suggested_name": list(self.suggested_names_),
            }
        )

    def document_table(self, X: Any = None) -> Any:
        """A row for each document: its id, tokens, largest topic, and each topic's proportion.

        A topic's column is topic_3, or topic_3_Sport if it has a name.
        """
        study = self._described(X, None)
        shares = study.shares().reshape(-1, self.n_components_)
        largest = shares.argmax(axis=1).tolist()
        columns: dict[str, Any] = {"id": study.ids, "tokens": study.lengths, "topic": largest}
        columns["name"] = [self.topic_names_[k] for k in largest]
        for k, name in enumerate(self.topic_names_):
            columns[f"topic_{k}_{name}" if name else f"topic_{k}"] = shares[:, k]
        return _analysis.table(columns)

    def plot_effects(
        self,
        by: str | Iterable[str],
        X: Any = None,
        *,
        term: str | None = None,
        topics: Sequence[int] | None = None,
        data: Any = None,
        cluster: str | None = None,
    ) -> Any:
        """A figure of one term's estimates and intervals; by default, of the first term."""
        columns = self._regress(by, X, data, False, cluster, False)
        return _plots.coefficients(columns, term, self._labels(topics))

    def plot_trends(
        self,
        by: str | Iterable[str],
        X: Any = None,
        *,
        topics: Sequence[int] | None = None,
        overlay: bool = False,
        data: Any = None,
        cluster: str | None = None,
    ) -> Any:
        """A figure of the expected proportions along a trend, with a line for each group.

        Each topic has a panel, or with `overlay` they share one.
        """
        columns = self._regress(by, X, data, False, cluster, True)
        return _plots.trends(columns, self._labels(topics), overlay)

    def plot_correlations(self, X: Any = None, *, topics: Sequence[int] | None = None) -> Any:
        """A figure of the topics' correlations."""
        return _plots.correlations(self._correlations(X), self._labels(topics))

    def _described(self, X: Any, data: Any, needs_text: bool = False) -> _core.Study:
        study = self._study_of(X, needs_text)
        if not study.has_shares:
            raise ValueError("this model no longer has its training documents; pass them as X")
        if data is None:
            return study
        return study.with_columns(matched_columns(data, study.source_ids))

    def _regress(
        self,
        by: str | Iterable[str],
        X: Any,
        data: Any,
        fixed: bool,
        cluster: str | None,
        predict: bool,
    ) -> _analysis.Columns:
        study = self._described(X, data)
        formula = [utf8(str(part)) for part in ([by] if isinstance(by, str) else by)]
        options = utf8("" if cluster is None else str(cluster)), bool(fixed), self._config()
        with logged():
            if not predict:
                return _analysis.columns(study.effects(formula, *options))
            table, dated = study.predict(formula, *options)
        columns = _analysis.columns(table)
        return columns | {
            name: list(map(datetime.date.fromisoformat, columns[name])) for name in dated
        }

    def _correlations(self, X: Any) -> _analysis.Columns:
        with logged():
            return _analysis.columns(self._described(X, None).correlations())

    def _labels(self, topics: Sequence[int] | None) -> dict[int, str]:
        words = self._study_of(None, False).top_words(_LABEL_WORDS, False)
        last = self.n_components_ - 1
        wanted = range(last + 1) if topics is None else topics
        numbers = [whole_number("a topic's number", k, 0, last) for k in wanted]
        if not numbers:
            raise ValueError("topics is empty; name one or more")
        return {k: f"{k}: {self.topic_names_[k] or ' '.join(words[k])}" for k in numbers}


def score_intrusion(key: str | os.PathLike[str], *sheets: str | os.PathLike[str]) -> Any:
    """How often the answers in `sheets` find the intruders, as ``ldamodel score`` gives it."""
    with logged():
        table = _core.score_intrusion(os.fsencode(key), list(map(os.fsencode, sheets)))
    return _analysis.table(_analysis.columns(table))
