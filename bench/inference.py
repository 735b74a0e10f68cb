"""Documents a second at equal held-out perplexity, for ldainfer and tomotopy.

Both infer under one model: tomotopy trains it, and ldatrain takes its state through one sweep.
Each finds the shares of half of each held-out document, and those predict the other half.
"""

from __future__ import annotations

import importlib
import math
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import corpora
import options
import trainers
from quality import hold_out
from scoring import Integers, Settings, word_probabilities

TRAINING_ITERATIONS = 100
COPIES = 5  # of the documents, so that starting a program is not most of the time
ROUNDS = 7
SEEN = "seen.txt"

Floats = NDArray[np.float64]


class Setting(NamedTuple):
    program: str
    iterations: int


class Timing(NamedTuple):
    per_second: float
    perplexity: float


@dataclass(frozen=True)
class Task:
    seen: list[list[str]]
    unseen: list[list[int]]

    def perplexity(self, shares: Floats, phi: Floats) -> float:
        rows = zip(self.unseen, shares, strict=False)
        total = sum(np.log(phi[words] @ (row / row.sum())).sum() for words, row in rows)
        return math.exp(-total / sum(map(len, self.unseen)))


def make_task(case: trainers.Case, held_out: list[list[str]]) -> Task:
    random, known = np.random.default_rng(0), case.tokens.vocabulary
    documents = [[word for word in words if word in known] for words in held_out]
    shuffled = [random.permutation(words).tolist() for words in documents if len(words) > 1]
    unseen = [[known[word] for word in words[1::2]] for words in shuffled]
    return Task([words[::2] for words in shuffled] * COPIES, unseen)


def train_tomotopy(case: trainers.Case) -> tuple[Any, Integers]:
    s = case.settings
    model = importlib.import_module("tomotopy").LDAModel(
        k=s.topics, alpha=s.alpha, eta=s.beta, seed=1
    )
    model.optim_interval = 0
    for line in case.tokens.path.read_text(encoding="utf-8").splitlines():
        model.add_doc(line.split())
    model.train(TRAINING_ITERATIONS, workers=case.threads)
    return model, np.concatenate([document.topics for document in model.docs]).astype(np.int64)


def import_state(case: trainers.Case, topics: Integers) -> Integers:
    s, words = case.settings, list(case.tokens.vocabulary)
    path = case.work / "tomotopy.state"
    with path.open("w", encoding="utf-8") as state:
        print("#alpha :", *[s.alpha] * s.topics, f"\n#beta : {s.beta}", file=state)
        rows = zip(
            case.tokens.documents.tolist(), case.tokens.words.tolist(), topics.tolist(), strict=True
        )
        state.writelines(f"{d} NA 0 {w} {words[w]} {k}\n" for d, w, k in rows)
    flags = [*trainers.ldatrain_flags(case, 1, state=True), f"--set=train.initial_state={path}"]
    subprocess.run([corpora.BIN / "ldatrain", *map(str, flags)], check=True, capture_output=True)
    return corpora.state_topics(case.work / "ldatrain" / "state.gz")


def run_ldainfer(case: trainers.Case, task: Task, phi: Floats, iterations: int) -> Timing:
    """The whole program: it also reads the model and the text, and writes the table."""
    source, table = case.work / SEEN, case.work / "shares.tsv"
    command = [corpora.BIN / "ldainfer", "-m", case.work / "ldatrain", "-i", source, "-o", table]
    command += [f"--threads={case.threads}", "--set=corpus.format=lines"]
    start = time.perf_counter()
    subprocess.run(
        [*map(str, command), f"--iterations={iterations}"], check=True, capture_output=True
    )
    per_second = len(task.seen) / (time.perf_counter() - start)
    shares = np.loadtxt(table, skiprows=1, max_rows=len(task.unseen))[:, 1:]
    return Timing(per_second, task.perplexity(shares, phi))


def run_tomotopy(model: Any, threads: int, task: Task, phi: Floats, iterations: int) -> Timing:
    documents = [model.make_doc(words) for words in task.seen]
    start = time.perf_counter()
    # One by one, which is its default, tomotopy is many times slower.
    shares = model.infer(documents, iterations=iterations, workers=threads, together=True)[0]
    per_second = len(documents) / (time.perf_counter() - start)
    return Timing(per_second, task.perplexity(np.array(shares, dtype=np.float64), phi))


def time_in_turns(runs: dict[Setting, Callable[[int], Timing]]) -> dict[Setting, Timing]:
    """Medians over rounds of all the runs, so that a slow spell of the machine favours none."""
    rounds = [{key: run(key.iterations) for key, run in runs.items()} for _ in range(ROUNDS)]
    return {key: Timing(*np.median([timings[key] for timings in rounds], axis=0)) for key in runs}


def compare(case: trainers.Case, task: Task) -> None:
    model, topics = train_tomotopy(case)
    our_phi = word_probabilities(case.tokens, import_state(case, topics), case.settings)
    their_phi = word_probabilities(case.tokens, topics, case.settings)
    text = "".join(" ".join(words) + "\n" for words in task.seen)
    (case.work / SEEN).write_text(text, encoding="utf-8")
    ours = [Setting("ldainfer", iterations) for iterations in (1, 2, 3, 5, 10, 20, 50)]
    theirs = [Setting("tomotopy", iterations) for iterations in (2, 3, 5, 10, 20, 100)]
    timings = time_in_turns(
        dict.fromkeys(ours, partial(run_ldainfer, case, task, our_phi))
        | dict.fromkeys(theirs, partial(run_tomotopy, model, case.threads, task, their_phi))
    )

    options.print_header("program", "iterations", "documents/s", "perplexity", "ldainfer's lead")
    for setting, run in timings.items():
        as_good = [timings[key] for key in ours if timings[key].perplexity <= run.perplexity]
        lead = max((our.per_second for our in as_good), default=0) / run.per_second
        cells = [f"{run.per_second:.0f}", f"{run.perplexity:.0f}"]
        options.print_row(*setting, *cells, f"{lead:.1f}" if setting in theirs else "")


def main() -> None:
    flags = options.parser(__doc__)
    flags.set_defaults(names=["20ng"], topics=[100])
    args = flags.parse_args()
    args.work.mkdir(parents=True, exist_ok=True)
    for name in args.names:
        tokens, held_out = hold_out(corpora.prepare(name, args.corpora, args.work))
        for topics in args.topics:
            print(f"\n{name}, K={topics}; {options.processor()}; {args.threads} threads")
            case = trainers.Case(tokens, Settings(topics), args.threads, args.work)
            compare(case, make_task(case, held_out))


if __name__ == "__main__":
    main()
