"""Covariates and labels, which give each document an alpha of its own."""

import json
import os
import random
import shutil
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import gammaln
from test_mpi import mpirun

DATA = Path(__file__).parent.parent / "data"
ALPHAS = {"red": [1.2, 0.3, 0.3], "blue": [0.3, 0.3, 1.2]}
SUBJECTS = ["farm", "music", "sky"]


def write_records(shell, name, records):
    shell.write(name, "".join(json.dumps(record) + "\n" for record in records))


@pytest.fixture
def counts(shell, themes):
    """Writes in.jsonl, and returns each document's tokens of each theme."""
    rng = np.random.default_rng(1)
    records, drawn = [], []
    for d in range(600):
        party = list(ALPHAS)[d % 2]
        drawn.append(rng.multinomial(10, rng.dirichlet(ALPHAS[party])))
        words = [word for k, n in enumerate(drawn[-1]) for word in rng.choice(themes[k], n)]
        records.append(
            {
                "text": " ".join(rng.permutation(words)),
                "party": party,
                "side": party.upper(),
                "age": int(rng.integers(20, 80)),
                "date": f"20{10 + d % 9}-0{1 + d % 7}-15",
                "author": f"a{rng.integers(100)}",
                "country": "here",
                "tags": [SUBJECTS[k] for k in np.flatnonzero(drawn[-1])] if d % 5 else [],
            }
        )
        records[-1]["months"] = 12 * records[-1]["age"]
    write_records(shell, "in.jsonl", records)
    return np.array(drawn)


def train(shell, *settings, **options):
    return shell.train("train.threads=1", *settings, source="in.jsonl", **options)


def theme_order(shell, themes, folder="out"):
    firsts = [row["words"].split()[0] for row in shell.rows(f"{folder}/topics.tsv")]
    return [next(k for k, word in enumerate(firsts) if word in theme) for theme in themes]


def shares(table):
    return np.array([line.split("\t")[1:] for line in table.splitlines()[1:]], dtype=float)


def infer(shell, records, *flags, model="out"):
    write_records(shell, "new.jsonl", records)
    return shell.run("ldainfer", "-m", model, "-i", "new.jsonl", *flags)


def likeliest_alpha(counts):
    def cost(logs):
        alpha = np.exp(logs)
        whole = gammaln(alpha.sum()) - gammaln(alpha.sum() + counts.sum(axis=1))
        return -(whole.sum() + (gammaln(alpha + counts) - gammaln(alpha)).sum())

    return np.exp(minimize(cost, np.zeros(counts.shape[1])).x)


def test_each_groups_prior_is_the_likeliest_dirichlet_of_its_counts(shell, themes, counts):
    train(shell, "model.covariates=party")
    order = theme_order(shell, themes)
    for group, party in enumerate(ALPHAS):
        alpha = likeliest_alpha(counts[group::2])
        new = [{"text": "unknown", "party": party}, {"text": "violin " * 4, "party": party}]
        empty, musical = shares(infer(shell, new).stdout)[:, order]
        assert empty == pytest.approx(alpha / alpha.sum(), abs=0.02)
        assert musical == pytest.approx((alpha + np.array([0, 4, 0])) / (alpha.sum() + 4), abs=0.02)


def test_the_effect_is_not_understated_and_noise_has_none(shell, themes, counts):
    truth = (counts[::2, 0].mean() - counts[1::2, 0].mean()) / 10
    found = {}
    for name, settings in {"plain": [], "out": ["model.covariates=party + age + author"]}.items():
        train(shell, *settings, out=name)
        shell.write(
            "e.tsv",
            shell.run("ldamodel", "effects", "-m", name, "--by", "party,age", "--tsv").stdout,
        )
        rows = shell.rows("e.tsv")
        farm = str(theme_order(shell, themes, name)[0])
        found[name] = next(r for r in rows if (r["topic"], r["term"]) == (farm, "party=red"))
        assert all(float(r["p_adjusted"]) > 0.05 for r in rows if r["term"] == "age")
    assert float(found["plain"]["estimate"]) < 0.95 * truth
    assert float(found["out"]["estimate"]) == pytest.approx(truth, rel=0.025)
    # The words show their themes, so the error is that of a difference of two means.
    error = np.sqrt(counts[::2, 0].var() / 300 + counts[1::2, 0].var() / 300) / 10
    margin = (float(found["out"]["high"]) - float(found["out"]["low"])) / 2
    assert margin == pytest.approx(1.96 * error, rel=0.1)
    assert "Dirichlet-multinomial regression" in shell.read("out/report.html")


def test_missing_values_and_unseen_levels_get_the_average_prior(shell, themes, counts):
    train(shell, "model.covariates=party * s(date)")
    new = [
        {"text": "x", "party": party, "date": "2012-03-01"} for party in ("RED", "blue", "green")
    ]
    done = infer(shell, [*new, {"text": "x"}])
    red, blue, green, unknown = shares(done.stdout)[:, theme_order(shell, themes)[0]]
    assert blue + 0.1 < min(green, unknown) <= max(green, unknown) < red - 0.1
    assert "2 of 4 documents have no value of 'party'" in done.stderr
    assert "1 of 4 documents have no value of 'date'" in done.stderr
    assert "average prior" in shell.infer("wheat\n").stderr


def test_merged_topics_have_the_sum_of_their_priors(shell, counts):
    train(shell, "model.covariates=party + age")
    shell.run("ldamodel", "edit", "-m", "out", "--merge", "0,2", "-o", "merged")
    before, after = (shares(shell.read(f"{name}/doc_topics.tsv")) for name in ("out", "merged"))
    assert after[:, 0] == pytest.approx(before[:, 0] + before[:, 2], abs=1e-5)
    new = [{"text": "x", "party": "red", "age": 30}]
    before, after = (shares(infer(shell, new, model=name).stdout) for name in ("out", "merged"))
    assert after[0, 1] == pytest.approx(before[0, 1], abs=1e-5)


@pytest.mark.parametrize("topics", [3, 5])
def test_a_labelled_document_has_only_its_labels_and_the_free_topics(shell, themes, counts, topics):
    settings = ["model.labels=tags"] + [f"model.topics={topics}"] * (topics > 3)
    shell.run("ldatrain", "-i", "in.jsonl", "-o", "out", *(f"--set={s}" for s in settings))
    rows = shell.rows("out/topics.tsv")
    assert [row["name"] for row in rows] == SUBJECTS + [""] * (topics - 3)
    assert theme_order(shell, themes) == [0, 1, 2]
    table = shares(shell.read("out/doc_topics.tsv"))
    is_labelled = np.arange(600) % 5 > 0
    assert ((table[is_labelled, :3] > 0) == (counts[is_labelled] > 0)).all()
    assert (table[~is_labelled] > 0).all()
    if topics == 3:
        expected = (counts + (counts > 0)) / (10 + (counts > 0).sum(axis=1, keepdims=True))
        assert np.abs(table - expected)[is_labelled].mean() < 0.005
    ranked = infer(
        shell, [{"text": "comet orbit planet galaxy crater wheat barley"}], "--labels", 2
    )
    assert ranked.stdout.splitlines()[1].split("\t")[:2] == ["1", "sky;farm"]
    refusal = shell.run("ldamodel", "effects", "-m", "out", "--by", "tags", status=2)
    assert "no finding" in refusal.stderr


def test_thousands_of_labels_in_long_cells(shell):
    rng = random.Random(1)
    rows = [sorted(rng.sample(range(2000), 12)) for _ in range(3000)]
    lines = (
        ";".join(f"label {j}" for j in own) + "," + " ".join(f"w{j} w{j}" for j in own)
        for own in rows
    )
    shell.write("in.csv", "tags,text\n" + "\n".join(lines))
    settings = [
        "model.labels=tags",
        "corpus.text_field=text",
        "output.report=false",
        "output.doc_topics=none",
    ]
    shell.run("ldatrain", "-i", "in.csv", "-o", "out", *(f"--set={s}" for s in settings))
    topics = shell.rows("out/topics.tsv")
    assert len(topics) == 2000
    assert np.mean([row["words"].split()[:1] == ["w" + row["name"][6:]] for row in topics]) > 0.99


FEATURES = [
    ["model.covariates=party * s(date) + age + factor(author)", "train.holdout=0.1"],
    ["model.covariates=party", "model.seed_words={farm: [wheat]}", "train.runs=2"],
    ["model.labels=tags", "model.topics=5", "train.holdout=0.1"],
]


@pytest.mark.parametrize("settings", FEATURES)
def test_threads_and_ranks_give_the_same_files(shell, counts, settings):
    train(shell, *settings, out="alone")
    train(shell, *settings, "train.threads=3", out="threads")
    flags = [f"--set={setting}" for setting in (*settings, "train.threads=1")]
    mpirun(shell, 3, ["-i", "in.jsonl", "-k", 3, "-o", "ranks", *flags])
    alone = shell.snapshot("alone")
    for other in map(shell.snapshot, ("threads", "ranks")):
        for name in ("model.lda", "doc_topics.tsv", "study.bin", "report.html"):
            assert other[name] == alone[name], name


def test_a_gpu_gives_the_same_files(shell, counts):
    settings = ["model.covariates=party + age", "train.iterations=16", "train.warmup=2"]
    train(shell, *settings, "train.device=cpu", out="cpu")
    done = train(shell, *settings, "train.device=cuda", program="ldatrain-ptx", env=os.environ)
    assert "device: the GPU" in done.stderr
    assert shell.results() == shell.results("cpu")


@pytest.mark.parametrize("feature", ["model.covariates=party + age", "model.labels=tags"])
def test_a_resumed_run_gives_the_same_files(shell, counts, feature):
    def run(out, iterations, *more, status=0):
        settings = [feature, f"train.iterations={iterations}", "train.warmup=10", *more]
        flags = [f"--set={setting}" for setting in settings]
        return shell.run(
            "ldatrain", "-i", "in.jsonl", "-k", 4, "-o", out, "--resume", *flags, status=status
        )

    run("whole", 120)
    run("out", 70)
    other = "model.covariates=party" if "covariates" in feature else "model.labels=party"
    assert "labels or covariates" in run("out", 120, other, status=2).stderr
    assert "resuming after" in run("out", 120).stderr
    assert shell.results() == shell.results("whole")


def test_the_number_of_topics_can_be_chosen_with_covariates(shell, counts):
    assert "chose" in train(shell, "model.covariates=party", "model.topics=auto").stderr
    red, blue = shares(infer(shell, [{"text": "x", "party": party} for party in ALPHAS]).stdout)
    assert np.abs(red - blue).max() > 0.2


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (["model.covariates=parti"], "did you mean 'party'"),
        (["model.covariates=party + country"], "'country' is constant"),
        (["model.covariates=party + side"], "'side' is collinear with 'party'"),
        (["model.covariates=[age, months]"], "'months' is collinear with 'age'"),
        (["model.covariates=party", "train.sampler=alias"], "set train.sampler to auto"),
        (["model.covariates=party", "model.optimize_priors=false"], "optimize_priors"),
        (["model.covariates=party", "model.labels=tags"], "keep one of the two"),
        (["model.labels=tags", "model.topics=2"], "has 3 labels, but model.topics is 2"),
        (["model.labels=country"], "'country' is constant"),
        (["model.labels=tags", "model.topics=auto"], "give one number"),
        (["model.labels=tags", "model.seed_words={a: [wheat]}"], "keep one"),
    ],
)
def test_bad_settings_get_one_message(shell, counts, settings, message):
    errors = [
        line for line in train(shell, *settings, status=2).stderr.splitlines() if "error" in line
    ]
    assert len(errors) == 1
    assert message in errors[0]


def test_an_update_is_refused_and_a_lone_label_is_named(shell, counts):
    shell.write("in.jsonl", shell.read("in.jsonl") + '{"text": "comet", "tags": ["skye"]}\n')
    assert "1 of the 4 labels" in train(shell, "model.labels=tags", "model.topics=4").stderr
    done = shell.run("ldatrain", "--update", "out", "-i", "in.jsonl", "-o", "new", status=2)
    assert "train again" in done.stderr


def test_a_stored_study_and_checkpoint_with_covariates_still_open(shell, counts):
    shutil.copytree(DATA / "covariates-v5", shell.folder / "out")
    red, blue = shares(infer(shell, [{"text": "x", "party": party} for party in ALPHAS]).stdout)
    assert np.abs(red - blue).max() > 0.3
    assert "party=red" in shell.run("ldamodel", "effects", "-m", "out", "--by", "party").stdout
    flags = ["-i", "out/corpus.csv", "-k", 3, "-o", "again", "--set=model.covariates=party"]
    (shell.folder / "again").mkdir()
    shutil.copy(shell.folder / "out/checkpoint.bin", shell.folder / "again")
    assert "resuming after" in shell.run("ldatrain", *flags, "--resume").stderr
