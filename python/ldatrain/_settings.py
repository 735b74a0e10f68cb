"""Converts parameters to a config. The C++ extension checks them and supplies the defaults."""

import json
import numbers
import os
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from sklearn.exceptions import ConvergenceWarning

from ldatrain import _core, _stop_words
from ldatrain._native import is_list, thread_count, utf8, warn

KEYS = {
    "n_components": "model.topics",
    "doc_topic_prior": "model.alpha",
    "topic_word_prior": "model.beta",
    "optimize_priors": "model.optimize_priors",
    "seed_words": "model.seed_words",
    "covariates": "model.covariates",
    "labels": "model.labels",
    "max_iter": "train.iterations",
    "evaluate_every": "train.log_every",
    "random_state": "train.seed",
    "n_runs": "train.runs",
    "device": "train.device",
    "n_jobs": "train.threads",
    "stop_words": "preprocess.stopwords",
    "min_df": "preprocess.min_df",
    "max_df": "preprocess.max_df",
}

VARIATIONAL = (
    "learning_method",
    "learning_decay",
    "learning_offset",
    "batch_size",
    "total_samples",
    "perp_tol",
    "mean_change_tol",
)

# The keys, or their prefixes, that still apply to a trained model.
_AFTER_TRAINING = ("corpus.", "output.", "train.device", "train.threads")
_FEW_ITERATIONS = 20
_MOST_DOCUMENTS = 2**63


def _to_json_types(value: Any) -> Any:
    """`value` in the types that JSON has. A set is sorted, since its order varies between runs."""
    if isinstance(value, Mapping):
        return {str(name): _to_json_types(item) for name, item in value.items()}
    if isinstance(value, set | frozenset):
        return sorted(map(str, value))
    return [_to_json_types(item) for item in value] if is_list(value) else str(value)


def _to_bytes(value: object) -> bytes:
    return os.fsencode(value if isinstance(value, bytes | os.PathLike) else str(value))


def set_key(config: _core.Config, name: str, key: str, value: Any) -> None:
    """Sets `key` to `value`. Error messages refer to the setting as `name`."""
    if key == KEYS["seed_words"] and is_list(value):
        config.assign(utf8(f"{key}={json.dumps(_to_json_types(value), ensure_ascii=False)}"))
    elif name == "stop_words" and is_list(value):
        lists, words = _stop_words.separate(value)
        config.list_stopwords(list(map(utf8, words)))
        if lists:
            config.set(name, key, list(map(_to_bytes, lists)))
    elif name == "min_df" and isinstance(value, float | np.floating) and 0 <= value <= 1:
        config.set_min_df_proportion(float(value))
    elif name == "max_df" and isinstance(value, numbers.Integral) and int(value) > 1:
        config.set_max_df_documents(min(int(value), _MOST_DOCUMENTS))
    else:
        config.set(name, key, [_to_bytes(item) for item in (value if is_list(value) else [value])])


def _flattened(section: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in section.items():
        key = f"{prefix}{name}"
        if isinstance(value, Mapping) and key != KEYS["seed_words"]:
            yield from _flattened(value, f"{key}.")
        elif value is not None:
            yield key, value


def _to_config_value(name: str, value: Any) -> Any:
    """Converts a value from scikit-learn's conventions to those of the config."""
    if name == "n_jobs":
        return thread_count(value)
    if name == "evaluate_every" and isinstance(value, int | np.integer):
        return max(value, 0)
    if name == "random_state" and isinstance(value, np.random.RandomState | np.random.Generator):
        return int.from_bytes(value.bytes(8), "little")
    return value


def make_config(
    params: Mapping[str, Any], *, training: bool, tokenized: bool = False
) -> _core.Config:
    """Named parameters override `config`. Keys for training are set only if `training` is true."""
    config = _core.Config()
    if tokenized:
        set_key(config, "X", "preprocess.tokenizer", "whitespace")
    given = params["config"]
    if isinstance(given, str | os.PathLike):
        config.read(os.fsencode(given))
    elif isinstance(given, Mapping):
        for key, value in _flattened(given):
            if training or key.startswith(_AFTER_TRAINING):
                set_key(config, "config", key, value)
    elif given is not None:
        raise TypeError(f"config is {given!r}, but must be a dict of keys, or a YAML file's path")
    for name, key in KEYS.items():
        if params[name] is not None and (training or key.startswith(_AFTER_TRAINING)):
            set_key(config, name, key, _to_config_value(name, params[name]))
    return config


def warn_of_variational_settings(params: Mapping[str, Any]) -> None:
    if ignored := [name for name in VARIATIONAL if params[name] is not None]:
        warn(f"{', '.join(ignored)}: ignored, since Gibbs sampling has no such setting")
    if str(params["max_iter"]).isdigit() and int(params["max_iter"]) <= _FEW_ITERATIONS:
        warn(
            f"max_iter={params['max_iter']} suits variational Bayes, but Gibbs sampling needs "
            "hundreds of its far cheaper iterations; leave max_iter unset",
            ConvergenceWarning,
        )
