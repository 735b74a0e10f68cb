"""The scikit-learn estimator."""

import contextlib
import functools
import math
import os
import tempfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from ldatrain import _analysis, _core, _counts, _documents, _settings
from ldatrain._findings import FindingsMixin
from ldatrain._native import InputError, is_list, logged, warn, whole_number
from ldatrain._progress import Callback, Iteration, Listener
from ldatrain._report import Report

Floats = NDArray[np.float64]
PathLike = str | os.PathLike[str]

_MAX_WORDS = 2**31


class LDA(FindingsMixin, ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Latent Dirichlet allocation by collapsed Gibbs sampling.

    Documents, `X` in every method, are strings, lists of tokens, a table (pandas, polars, Arrow,
    or a list of dicts), a matrix of counts, an AnnData, Counters, a gensim corpus, or the path of
    a file or folder. A table is read like a CSV file: corpus.text_field in `config` names its text.

    A parameter that is None has the default of its key in the program's config.

    Parameters
    ----------
    n_components : int, list of int, or "auto"
        The number of topics; "auto" searches for one. Of a list, each is trained, and the suggested
        one is kept (model.topics).
    doc_topic_prior, topic_word_prior : float
        Alpha (for one topic, not the sum over topics) and beta (model.alpha, model.beta).
    optimize_priors : bool
        Whether to learn both priors, starting from those values (model.optimize_priors).
    seed_words : list of lists of words, or dict of them by topic name
        The first list seeds topic 0, and so on (model.seed_words).
    covariates : str
        A formula over the table's columns, as in ``"party + s(day)"``. Each document gets its own
        prior (model.covariates).
    labels : str
        A column of labels, as lists or separated by ";". Each label gets a topic of its name, and
        any further topics are free (model.labels).
    max_iter : int or "auto"
        Iterations of the sampler. By default it stops by itself (train.iterations).
    evaluate_every : int
        Iterations between scores; 0 or less scores only the last (train.log_every).
    max_doc_update_iter : int
        Gibbs sweeps over each new document in inference.
    random_state : int, RandomState or Generator
        Even with None the seed is fixed, and a fit repeats exactly (train.seed).
    n_runs : int
        Train with this many seeds, keep the most central run, and set `stability_` (train.runs).
    device : {"auto", "cpu", "cuda"}
        The model does not depend on it (train.device).
    n_jobs : int
        Threads; None and -1 are all cores. The model does not depend on it (train.threads).
    stop_words : str, path, or list of words
        For text: a language, "none", a file, or the words themselves. ``["en", "tax"]`` is the
        English list and one more word (preprocess.stopwords).
    min_df, max_df : int or float
        For text: drop words in fewer, or in more, documents than this. An int is a number of
        documents and a float a fraction of them, but ``max_df=1`` is all (preprocess.min_df,
        preprocess.max_df).
    vocabulary : list of words, dict of columns by word, or gensim Dictionary
        For counts: the columns' names. Without it, they are a DataFrame's, or "1", "2" and so on.
    config : dict or path
        Any other keys, as in ``{"train.holdout": 0.1}``, or a YAML file of them. The parameters
        above override it.
    checkpoint_dir : path
        A folder for checkpoints, from which ``fit(X, resume=True)`` goes on after a crash.
    verbose : int
        If not 0, show a progress bar.
    callback : callable
        Called with an `Iteration` after each iteration. If it returns True, training stops.
    learning_method, learning_decay, learning_offset, batch_size, total_samples, perp_tol, \
mean_change_tol
        scikit-learn's settings for variational Bayes. They are ignored, with a warning.

    Attributes
    ----------
    components_ : ndarray of shape (n_components, n_features_in_)
        Each topic's mean word counts plus beta. A row divided by its sum is p(word | topic).
    vocabulary_ : ndarray of str, of shape (n_features_in_,)
        The word of each column.
    doc_topic_prior_ : ndarray of shape (n_components,)
        Each topic's final alpha.
    topic_word_prior_ : float
        The final beta.
    n_components_ : int
        The number of topics.
    topic_names_ : list of str
        The names that seed_words or `edit` gave, or empty strings.
    suggested_names_ : list of str
        A phrase from each topic's own text. For counts, they are empty strings.
    stability_ : ndarray of shape (n_components,)
        How much of each topic the other runs have too, from 0 to 1. NaN after a single run.
    comparison_ : table
        With a list or "auto" as `n_components`, the figures of each K that was tried.
    history_ : list of Iteration
        The iterations that were scored.
    n_iter_ : int
        The iterations that were run.

    Examples
    --------
    >>> texts = ["wheat barley harvest", "violin piano choir"] * 10
    >>> LDA(n_components=2).fit_transform(texts).shape
    (20, 2)
    """

    def __init__(
        self,
        n_components: int | Iterable[int] | Literal["auto"] | None = None,
        *,
        doc_topic_prior: float | None = None,
        topic_word_prior: float | None = None,
        optimize_priors: bool | None = None,
        seed_words: Iterable[Iterable[str]] | Mapping[str, Iterable[str]] | None = None,
        covariates: str | Iterable[str] | None = None,
        labels: str | None = None,
        max_iter: int | Literal["auto"] | None = None,
        evaluate_every: int | None = None,
        max_doc_update_iter: int | None = None,
        random_state: int | np.random.RandomState | np.random.Generator | None = None,
        n_runs: int | None = None,
        device: Literal["auto", "cpu", "cuda"] | None = None,
        n_jobs: int | None = None,
        stop_words: PathLike | Iterable[str] | None = None,
        min_df: float | None = None,
        max_df: float | None = None,
        vocabulary: _counts.Vocabulary | None = None,
        config: Mapping[str, Any] | PathLike | None = None,
        checkpoint_dir: PathLike | None = None,
        verbose: int = 0,
        callback: Callback | None = None,
        learning_method: str | None = None,
        learning_decay: float | None = None,
        learning_offset: float | None = None,
        batch_size: int | None = None,
        total_samples: float | None = None,
        perp_tol: float | None = None,
        mean_change_tol: float | None = None,
    ) -> None:
        self.n_components = n_components
        self.doc_topic_prior = doc_topic_prior
        self.topic_word_prior = topic_word_prior
        self.optimize_priors = optimize_priors
        self.seed_words = seed_words
        self.covariates = covariates
        self.labels = labels
        self.max_iter = max_iter
        self.evaluate_every = evaluate_every
        self.max_doc_update_iter = max_doc_update_iter
        self.random_state = random_state
        self.n_runs = n_runs
        self.device = device
        self.n_jobs = n_jobs
        self.stop_words = stop_words
        self.min_df = min_df
        self.max_df = max_df
        self.vocabulary = vocabulary
        self.config = config
        self.checkpoint_dir = checkpoint_dir
        self.verbose = verbose
        self.callback = callback
        self.learning_method = learning_method
        self.learning_decay = learning_decay
        self.learning_offset = learning_offset
        self.batch_size = batch_size
        self.total_samples = total_samples
        self.perp_tol = perp_tol
        self.mean_change_tol = mean_change_tol

    def fit(self, X: Any, y: object = None, *, resume: bool = False) -> Self:
        """Trains on the documents. After an error or Ctrl-C, the estimator is as it was.

        With `resume`, it goes on from `checkpoint_dir`, and gives the model of an unbroken fit.
        """
        self._fit(X, resume=resume)
        return self

    def partial_fit(self, X: Any, y: object = None, *, fade: float | None = None) -> Self:
        """Goes on with new documents, and without the old ones. On a new estimator it is `fit`.

        Topics keep their numbers, names and priors, and new words join the vocabulary. `fade` is
        the proportion of the old counts to forget (train.fade).
        """
        self._fit(X, is_update=self.__sklearn_is_fitted__(), fade=fade)
        return self

    def fit_transform(self, X: Any, y: object = None, *, normalize: bool = True) -> Floats:
        """What ``fit(X).transform(X)`` gives, though X is read only once."""
        source, config = self._fit(X)
        documents = self._study.documents
        if documents is None or config.holds_out:
            with logged():
                documents = self._study.read(source.native, config, False)
        return self._infer(documents, config, normalize)

    def transform(self, X: Any, *, normalize: bool = True) -> Floats:
        """The topic proportions of each document, as ldainfer gives them.

        A row depends only on its own document. If `normalize` is false, the row holds each topic's
        expected number of tokens plus that topic's alpha.
        """
        return self._infer(*self._read(X), normalize)

    def rank_labels(self, X: Any, n: int = 3) -> list[list[str]]:
        """Each document's `n` best labels, best first, for a model fitted with `labels`."""
        check_is_fitted(self)
        topics = np.array(self._study.label_topics())
        order = np.argsort(-self.transform(X)[:, topics], axis=1, kind="stable")
        best = topics[order[:, : whole_number("n", n, 1, _MAX_WORDS)]]
        return [[self.topic_names_[k] for k in row] for row in best]

    def perplexity(self, X: Any) -> float:
        """How well half of each document's tokens predict its other half. Lower is better."""
        documents, config = self._read(X)
        with logged():
            value = self._study.perplexity(documents, config, self._sweeps())
        if value is None:
            raise ValueError("perplexity needs a document with two words that the model knows")
        return value

    def score(self, X: Any, y: object = None) -> float:
        """The mean log-probability of a predicted token: -log(perplexity). Higher is better."""
        return -math.log(self.perplexity(X))

    def coherence(
        self,
        X: Any = None,
        *,
        measure: Literal["c_npmi", "c_v", "u_mass"] = "c_npmi",
        topn: int | None = None,
    ) -> Floats:
        """Each topic's coherence, as gensim defines it, or NaN where that is undefined.

        It scores the `topn` top words of each topic on X, by default on the training documents.
        """
        if measure not in _core.Coherence.__members__:
            raise ValueError(f"measure is {measure!r}, but must be 'c_npmi', 'c_v' or 'u_mass'")
        words = None if topn is None else whole_number("topn", topn, 2, _MAX_WORDS)
        documents = self._study_with_documents().documents if X is None else self._read(X)[0]
        if documents is None:
            raise ValueError("this model no longer has its training documents; pass them as X")
        with logged():
            scores = self._study.coherence(
                documents, self._config(), _core.Coherence[measure], words
            )
        return np.array(scores, dtype=np.float64)

    def top_words(
        self, n: int = 10, vocabulary: Any = None, *, frex: bool = False
    ) -> list[list[str]]:
        """Each topic's `n` most frequent words, best first, or all if it has fewer.

        With `frex`, they are those that are both frequent in the topic and exclusive to it.
        For a model of counts, `vocabulary` may name the columns. It is the fitted vectoriser, the
        pipeline that holds it and this model, or the words.
        """
        check_is_fitted(self)
        topics = self._study.top_words(whole_number("n", n, 0, _MAX_WORDS), bool(frex))
        if vocabulary is None:
            return topics
        for i, (_, step) in enumerate(getattr(vocabulary, "steps", ())):
            if i > 0 and isinstance(step, LDA):
                vocabulary = vocabulary[:i]
                break
        names = _counts.names_of(vocabulary)
        if len(names) != self.n_features_in_:
            raise ValueError(
                f"the model has {len(self.vocabulary_)} columns, but the vocabulary {len(names)}"
            )
        name_of = dict(zip(self.vocabulary_, names, strict=True))
        return [[name_of[word] for word in words] for words in topics]

    def training_shares(self) -> Floats:
        """The training documents' topic proportions, as in doc_topics.tsv."""
        study = self._study_with_documents(needs_text=False)
        if not study.has_shares:
            raise ValueError("this model no longer has its training documents; use transform")
        return study.shares().reshape(-1, self._n_features_out)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """The columns of `transform`: lda0, lda1 and so on."""
        # The features of text are its words, and not the columns that it came in.
        checked = input_features if getattr(self, "_takes_matrix", False) else None
        return np.asarray(super().get_feature_names_out(checked), dtype=object)

    def edit(
        self,
        names: Mapping[int, str] | Iterable[str] | None = None,
        merge: Iterable[Iterable[int]] | Iterable[int] | None = None,
    ) -> Self:
        """A new estimator whose topics are named and merged, as by ``ldamodel edit``.

        Topics go by their numbers here, as in ``edit(names={3: "Sport"}, merge=[[3, 7]])``.
        """
        study = _analysis.edited(self._study_with_documents(), names, merge)
        result = type(self)(**self.get_params(deep=False))
        result._set_fitted(study, self._resolved)
        if result.n_components_ < self.n_components_:
            result.n_components = result.n_components_
        if hasattr(self, "feature_names_in_"):
            result.feature_names_in_ = self.feature_names_in_
        return result

    def name_topics(
        self, namer: Callable[[list[str], list[str]], str], *, words: int = 10, documents: int = 5
    ) -> Self:
        """A new estimator whose topics have the names that ``namer(words, documents)`` returns.

        It gets a topic's top words, as they are written, and the starts of its best documents. It
        might ask a language model.
        """
        study = self._study_with_documents()
        forms = dict(zip(self.vocabulary_, study.as_written(), strict=True))
        texts = _analysis.best_texts(study, whole_number("documents", documents, 0, _MAX_WORDS))
        topics = zip(self.top_words(words), texts, strict=True)
        return self.edit(
            [str(namer([forms[w] for w in top], best)).strip() for top, best in topics]
        )

    def methods(self) -> str:
        """The corpus, the preprocessing, the settings and the version, as a paragraph."""
        check_is_fitted(self)
        return self._study.methods()

    def report(self, X: Any = None) -> Report:
        """The page report.html, about the documents X or by default the training documents."""
        study = self._study_of(X)
        with logged():
            return Report(study.report(self._config()))

    def to_pyldavis(self, X: Any = None) -> dict[str, Any]:
        """The arguments of ``pyLDAvis.prepare``, for X or by default the training documents.

        The topics keep their numbers.
        """
        study = self._study_of(X, needs_text=False)
        if not study.has_shares:
            raise ValueError("this model no longer has its training documents; pass them as X")
        with logged():
            topic_words, proportions, lengths, words, frequencies = study.ldavis()
        return {
            "topic_term_dists": topic_words.reshape(self._n_features_out, -1),
            "doc_topic_dists": proportions.reshape(-1, self._n_features_out),
            "doc_lengths": lengths,
            "vocab": words,
            "term_frequency": frequencies,
            "sort_topics": False,
            "start_index": 0,
        }

    def save(self, folder: PathLike) -> None:
        """Writes the output folder that the programs and `ldatrain.load` read.

        It raises InputError if that would replace a file that is not as ldatrain wrote it.
        """
        study = self._study_with_documents()
        config = _core.Config()
        with tempfile.NamedTemporaryFile(suffix=".yaml", buffering=0) as resolved:
            resolved.write(self._resolved)
            try:
                config.read(os.fsencode(resolved.name))
            except InputError as error:
                warn(f"config.yaml will lack some of this model's settings: {error}")
        _settings.set_key(config, "folder", "output.dir", Path(folder))
        if b"\n  topics: " not in self._resolved:
            _settings.set_key(config, "n_components", "model.topics", self._n_features_out)
        with logged():
            study.save(config)

    @functools.cached_property
    def components_(self) -> Floats:
        # The model is sparse, and with many topics this matrix can be far larger.
        check_is_fitted(self)
        return self._study.components().reshape(self._n_features_out, -1)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_study")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.positive_only = True
        tags.input_tags.sparse = True
        tags.input_tags.string = True
        tags.input_tags.categorical = True  # the nearest tag to "whole numbers"
        return tags

    def __getstate__(self) -> dict[str, Any]:
        """A pickle has the model and how it was trained, but none of the documents."""
        state = dict(super().__getstate__())
        state.pop("components_", None)
        if "_study" in state:
            study = self._study
            state["_study"] = study.encode(), study.history, study.phases, study.record()
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_study" in state:
            # Earlier pickles lack the record, and the first ones the phases too.
            stored = state["_study"]
            study = _core.Study.decode(*stored, *([], b"")[len(stored) - 2 :])
            state = state | {"_study": study}
        newer = dict.fromkeys(("n_runs", "checkpoint_dir", "covariates", "labels"))
        super().__setstate__(newer | state)
        if "_study" in state and "suggested_names_" not in state:
            self._describe_topics()

    def _fit(
        self, X: Any, is_update: bool = False, fade: float | None = None, resume: bool = False
    ) -> tuple[_documents.Source, _core.Config]:
        params = self.get_params(deep=False)
        if self.callback is not None and not callable(self.callback):
            raise TypeError(f"callback is {self.callback!r}, but must be a function")
        if resume and self.checkpoint_dir is None:
            raise ValueError("resume needs the checkpoint_dir of the fit that was stopped")
        self._sweeps()
        # Validation stores a matrix's columns on the estimator. It gets a temporary one, so that
        # a failed fit leaves this one unchanged.
        columns = LDA(vocabulary=self.vocabulary, config=self.config)
        if is_update and self.vocabulary is None and _documents.is_bare_matrix(X):
            source = _documents.read(self, X, fitting=False)
        else:
            source = _documents.read(columns, X, fitting=True)
        config = _settings.make_config(params, training=True, tokenized=source.is_tokenized)
        source.set_corpus_path(config)
        if fade is not None:
            _settings.set_key(config, "fade", "train.fade", fade)
        _settings.warn_of_variational_settings(params)
        folder = b"" if self.checkpoint_dir is None else os.fsencode(self.checkpoint_dir)
        earlier = self._study if is_update else None
        with contextlib.closing(Listener(bool(self.verbose), self.callback)) as listener, logged():
            study, resolved, comparison = _core.fit(
                config, source.native, earlier, folder, bool(resume), listener
            )
        names = getattr(self if is_update else columns, "feature_names_in_", None)
        self._set_fitted(study, resolved)
        if not is_update:
            self._takes_matrix = hasattr(columns, "n_features_in_")
        if self.n_runs in (None, 1) and not is_list(self.n_components):
            self.n_iter_ = listener.iterations_done
        if names is not None and len(names) == self.n_features_in_:
            self.feature_names_in_: NDArray[np.object_] = names
        if comparison.count("\n") > 1:
            self.comparison_ = _analysis.table_of_numbers(comparison)
        return source, config

    def _set_fitted(self, study: _core.Study, resolved: bytes, folder: Path | None = None) -> None:
        """Sets the fitted attributes. `resolved` is config.yaml; `folder` has unread documents."""
        for stale in ("components_", "feature_names_in_", "comparison_"):
            self.__dict__.pop(stale, None)
        self._study = study
        self._resolved = resolved
        self._folder = folder
        self.vocabulary_ = np.array(study.vocabulary, dtype=object)
        self.doc_topic_prior_ = np.array(study.alpha)
        self.topic_word_prior_ = study.beta
        self.n_features_in_ = len(self.vocabulary_)
        self._n_features_out = len(self.doc_topic_prior_)
        self._describe_topics()
        self.history_ = [Iteration(*step) for step in study.history]
        self.n_iter_ = self.history_[-1].iteration if self.history_ else 0

    def _describe_topics(self) -> None:
        self.n_components_ = topics = self._n_features_out
        self.topic_names_ = (self._study.topic_names + [""] * topics)[:topics]
        self.suggested_names_ = self._study.suggested_names or [""] * topics
        self.stability_ = np.array(self._study.stability or [None] * topics, dtype=np.float64)

    def _config(self) -> _core.Config:
        return _settings.make_config(self.get_params(deep=False), training=False)

    def _sweeps(self) -> int | None:
        if self.max_doc_update_iter is None:
            return None
        return whole_number("max_doc_update_iter", self.max_doc_update_iter, 1, _core.MOST_SWEEPS)

    def _read(self, X: Any, keep_notes: bool = False) -> tuple[_core.Documents, _core.Config]:
        check_is_fitted(self)
        source = _documents.read(self, X, fitting=False)
        config = self._config()
        source.set_corpus_path(config)
        with logged():
            return self._study.read(source.native, config, keep_notes), config

    def _infer(self, documents: _core.Documents, config: _core.Config, normalize: bool) -> Floats:
        with logged():
            proportions = self._study.infer(documents, config, self._sweeps(), bool(normalize))
        return proportions.reshape(-1, self._n_features_out)

    def _study_with_documents(self, needs_text: bool = True) -> _core.Study:
        """The study, after reading the documents of a loaded folder that still holds this model."""
        check_is_fitted(self)
        if self._folder is not None and (needs_text or not self._study.has_shares):
            parts = _core.Parts.corpus if needs_text else _core.Parts.columns
            with logged(), contextlib.suppress(InputError):
                stored = _core.Study.load(os.fsencode(self._folder), self._config(), parts)
                if stored.has_model_of(self._study):
                    self._study = stored
            if needs_text:
                self._folder = None
        return self._study

    def _study_of(self, X: Any, needs_text: bool = True) -> _core.Study:
        if X is None:
            return self._study_with_documents(needs_text)
        documents, config = self._read(X, keep_notes=True)
        with logged():
            return self._study.with_documents(documents, config, self._sweeps())


def load(folder: PathLike) -> LDA:
    """A fitted estimator from an output folder, or from its model.lda.

    The folder's documents are read only when a method needs them.
    """
    path = Path(folder).resolve(strict=True)
    with logged():
        study = _core.Study.load(os.fsencode(path), _core.Config(), _core.Parts.history)
    resolved = (path if path.is_dir() else path.parent) / "config.yaml"
    estimator = LDA(len(study.alpha))
    estimator._set_fitted(study, resolved.read_bytes() if resolved.is_file() else b"", path)
    return estimator
