"""Documents a second at equal held-out perplexity, for ldainfer and tomotopy.

Both infer under one model: tomotopy trains it, and ldatrain takes its state through one sweep.
Each finds the shares of half of each held-out document, and those predict the other half.
"""

from __future__ import annotations

import importlib
import math
import subprocess
import time
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

import corpora
import options
import trainers
from quality import hold_out
from scoring import Integers, Settings, word_probabilities

TRAINING_ITERATIONS = 100
COPIES = 5  # of the documents, so that starting a program is not most of the time


@dataclass(frozen=True)
class Timing:
    iterations: int
    per_second: float
    perplexity: float


@dataclass(frozen=True)
class Task:
    seen: list[list[str]]
    unseen: list[list[int]]

    def perplexity(self, shares: NDArray[np.float64], phi: NDArray[np.float64]) -> float:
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


def time_ldainfer(case: trainers.Case, task: Task, topics: Integers) -> list[Timing]:
    """The whole program: it also reads the model and the text, and writes the table."""
    source, table = case.work / "seen.txt", case.work / "shares.tsv"
    source.write_text("".join(" ".join(words) + "\n" for words in task.seen), encoding="utf-8")
    command = [corpora.BIN / "ldainfer", "-m", case.work / "ldatrain", "-i", source, "-o", table]
    command += [f"--threads={case.threads}", "--set=corpus.format=lines"]
    phi = word_probabilities(case.tokens, topics, case.settings)
    timings = []
    for iterations in (1, 2, 3, 5, 10, 20, 50):
        start = time.perf_counter()
        subprocess.run(
            [*map(str, command), f"--iterations={iterations}"], check=True, capture_output=True
        )
        per_second = len(task.seen) / (time.perf_counter() - start)
        shares = np.loadtxt(table, skiprows=1, max_rows=len(task.unseen))[:, 1:]
        timings.append(Timing(iterations, per_second, task.perplexity(shares, phi)))
    return timings


def compare(case: trainers.Case, task: Task) -> None:
    model, topics = train_tomotopy(case)
    ours = time_ldainfer(case, task, import_state(case, topics))
    options.print_header("program", "iterations", "documents/s", "perplexity", "ldainfer's lead")
    for run in ours:
        options.print_row(
            "ldainfer", run.iterations, f"{run.per_second:.0f}", f"{run.perplexity:.0f}", ""
        )
    phi = word_probabilities(case.tokens, topics, case.settings)
    for iterations in (5, 10, 20, 100):
        documents = [model.make_doc(words) for words in task.seen]
        start = time.perf_counter()
        # One by one, which is its default, tomotopy is many times slower.
        shares = model.infer(documents, iterations=iterations, workers=case.threads, together=True)[
            0
        ]
        per_second = len(documents) / (time.perf_counter() - start)
        perplexity = task.perplexity(np.array(shares, dtype=np.float64), phi)
        best = max((run.per_second for run in ours if run.perplexity <= perplexity), default=0)
        options.print_row(
            "tomotopy",
            iterations,
            f"{per_second:.0f}",
            f"{perplexity:.0f}",
            f"{best / per_second:.1f}",
        )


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
