"""train-topics, infer-topics and evaluate-topics."""

import gzip
import itertools
import math
import random
import re
import subprocess
import time
import xml.etree.ElementTree as ET
from collections import Counter

import numpy as np
import pytest
import scipy.stats

OUTPUTS = [
    *("output-state", "output-topic-keys", "output-doc-topics", "topic-word-weights-file"),
    *("word-topic-counts-file", "output-topic-docs", "xml-topic-report", "diagnostics-file"),
    *("xml-topic-phrase-report", "inferencer-filename", "evaluator-filename", "output-model"),
]
# Three documents, as pairs of a word and its topic.
STATE = [
    [("red", 0), ("fox", 0), ("a&b", 1), ("red", 0)],
    [("a&b", 1), ("red", 1), ("fox", 0), ("hen", 1), ("hen", 1)],
    [("fox", 0), ("fox", 0)],
]


def import_lines(shell, lines, name="in"):
    shell.write(f"{name}.txt", "".join(f"d{i} x {line}\n" for i, line in enumerate(lines)))
    flags = ["--keep-sequence", "--token-regex", r"\S+"]
    shell.mallet("import-file", "--input", f"{name}.txt", "--output", name, *flags)


def train(shell, *flags, **options):
    """Each output goes to a file that has its flag's name."""
    outputs = itertools.chain(*((f"--{name}", name) for name in OUTPUTS))
    return shell.mallet("train-topics", "--input", "in", *outputs, *flags, **options)


def state_of(shell, name="output-state"):
    lines = gzip.decompress((shell.folder / name).read_bytes()).decode().splitlines()
    alpha = [float(value) for value in lines[1].split()[2:]]
    tokens = [(int(f[0]), f[4], int(f[5])) for f in (line.split(" ") for line in lines[3:])]
    return alpha, float(lines[2].split()[2]), tokens


def log_likelihood(alpha, beta, tokens, words):
    def rise(counts, prior):
        return sum(
            math.lgamma(prior(key) + n) - math.lgamma(prior(key)) for key, n in counts.items()
        )

    total = rise(Counter((d, k) for d, _, k in tokens), lambda key: alpha[key[1]])
    total -= rise(Counter(d for d, _, _ in tokens), lambda _: sum(alpha))
    total += rise(Counter((w, k) for _, w, k in tokens), lambda _: beta)
    return (total - rise(Counter(k for _, _, k in tokens), lambda _: words * beta)) / len(tokens)


@pytest.fixture
def stated(shell):
    import_lines(shell, [" ".join(word for word, _ in document) for document in STATE])
    numbers = {"red": 0, "fox": 1, "a&b": 2, "hen": 3}
    text = "#doc source pos typeindex type topic\n#alpha : 0.5 2.0E-4 \n#beta : 0.25\n"
    for d, document in enumerate(STATE):
        text += "".join(f"{d} NA {i} {numbers[w]} {w} {k}\n" for i, (w, k) in enumerate(document))
    (shell.folder / "start.gz").write_bytes(gzip.compress(text.encode()))
    train(shell, "--input-state", "start.gz", "--num-iterations", 0, "--num-top-words", 3)
    assert gzip.decompress((shell.folder / "output-state").read_bytes()).decode() == text
    return shell


@pytest.fixture
def themed(shell):
    import_lines(shell, shell.read("themes.txt").splitlines())
    return shell


def test_the_tables_of_a_given_state(stated):
    assert stated.read("output-topic-keys") == "0\t0.5\tfox red \n1\t0.0002\then a&b red \n"
    assert (
        stated.read("word-topic-counts-file") == "0 red 0:2 1:1\n1 fox 0:4\n2 a&b 1:2\n3 hen 1:2\n"
    )
    assert stated.read("topic-word-weights-file").split("\n")[:4] == [
        *("0\tred\t2.25", "0\tfox\t4.25", "0\ta&b\t0.25", "0\then\t0.25")
    ]
    assert stated.read("output-topic-docs").split("\n")[:3] == [
        *("#topic doc name proportion ...", "0 2 d2 0.545455", "0 0 d0 0.541667")
    ]
    last = stated.table("output-doc-topics")[2]
    assert last[:2] == ["2", "d2"]
    assert last[3].endswith("E-5")
    assert [float(cell) for cell in last[2:]] == pytest.approx([2.5 / 2.5002, 2e-4 / 2.5002])


def test_the_layout_with_a_threshold(stated):
    flags = ["--no-inference", "--doc-topics-threshold", 0.25, "--output-doc-topics", "pairs"]
    stated.mallet("train-topics", "--input-model", "output-model", *flags)
    header, *rows = stated.table("pairs")
    assert header == ["#doc name topic proportion ..."]
    assert [row[2:-1:2] for row in rows] == [["0"], ["1", "0"], ["0"]]
    assert float(rows[1][3]) == pytest.approx(4.0002 / 5.5002)


def test_the_xml_of_a_given_state(stated):
    report = ET.parse(stated.folder / "xml-topic-report").getroot()
    assert report[1].attrib == {"id": "1", "alpha": "2.0E-4", "totalTokens": "5"}
    assert [(w.text, w.get("count")) for w in report[1]][1] == ("a&b", "2.0")
    phrases = ET.parse(stated.folder / "xml-topic-phrase-report").getroot()
    assert [p.text for p in phrases.iter("phrase")] == ["red fox", "a&b red"]

    topic = ET.parse(stated.folder / "diagnostics-file").getroot()[0]
    expected = {
        "tokens": 6,
        "document_entropy": -sum(n / 6 * math.log(n / 6) for n in (3, 1, 2)),
        "coherence": math.log(1.25 / 3.25),
        "uniform_dist": sum(n / 6 * math.log(4 * n / 6) for n in (4, 2)),
        "corpus_dist": 4 / 6 * math.log(11 / 6) + 2 / 6 * math.log(2 / 6 * 11 / 3),
        "eff_num_words": 36 / 20,
        "rank_1_docs": 2 / 3,
        "allocation_count": 2 / 3,
        "exclusivity": sum(a / 7 / (a / 7 + b / 6) for a, b in [(4.25, 0.25), (2.25, 1.25)]) / 3,
    }
    assert {name: float(topic.get(name)) for name in expected} == pytest.approx(expected, abs=1e-4)


def test_divergences_are_over_all_words_and_single_tokens_keep_their_order(shell):
    import_lines(shell, ["red red red fox fox hen"])
    text = "#doc source pos typeindex type topic\n#alpha : 1 1 1 \n#beta : 0.25\n"
    tokens = ["0 red 1", "0 red 0", "0 red 2", "1 fox 0", "1 fox 0", "2 hen 0"]
    text += "".join(f"0 NA {i} {token}\n" for i, token in enumerate(tokens))
    (shell.folder / "start.gz").write_bytes(gzip.compress(text.encode()))
    train(shell, "--input-state", "start.gz", "--num-iterations", 0, "--num-top-words", 1)
    assert shell.read("word-topic-counts-file").startswith("0 red 1:1 0:1 2:1\n")
    topic = ET.parse(shell.folder / "diagnostics-file").getroot()[0]
    expected = scipy.stats.entropy([1, 2, 1], [1, 1, 1]), scipy.stats.entropy([1, 2, 1], [3, 2, 1])
    found = float(topic.get("uniform_dist")), float(topic.get("corpus_dist"))
    assert found == pytest.approx(expected, abs=1e-4)


def test_a_state_of_other_tokens_is_refused(stated):
    import_lines(stated, ["red fox a&b hen"])
    done = train(stated, "--input-state", "start.gz", status=2)
    assert "token 3 of document 0 is 'red' in the state, but 'hen'" in done.stderr


@pytest.mark.parametrize("resampling", ["false", "true"])
def test_evaluation_is_near_the_exact_probability(stated, resampling):
    import_lines(stated, ["red unseen hen", ""], "new")
    flags = ["--num-particles", 20000, "--use-resampling", resampling, "--output-doc-probs", "p"]
    done = stated.mallet(
        "evaluate-topics",
        "--input",
        "new",
        "--evaluator",
        "evaluator-filename",
        *flags,
        "--random-seed",
        1,
    )
    alpha, red, hen = [0.5, 2e-4], [2.25 / 7, 1.25 / 6], [0.25 / 7, 2.25 / 6]
    exact = sum(
        alpha[a] / 0.5002 * red[a] * (alpha[b] + (a == b)) / 1.5002 * hen[b]
        for a, b in itertools.product((0, 1), repeat=2)
    )
    assert float(done.stdout) == pytest.approx(math.log(exact), abs=0.005)
    assert stated.read("p") == f"{done.stdout}0.0\n"


def test_the_last_likelihood_is_that_of_the_state_with_unused_words_too(themed):
    themed.write("in.txt", themed.read("in.txt") + "".join(f"e x rare{i}\n" for i in range(30)))
    themed.mallet("import-file", "--input", "in.txt", "--output", "all", "--token-regex", r"\S+")
    themed.mallet("split", "--input", "all", "--training-portion", 0.5, "--training-file", "in")
    log = train(themed, "--num-topics", 3, "--num-iterations", 100, "--beta", 0.5).stderr
    scores = re.findall(r"^<(\d+)> LL/token: (-[\d.]+)$", log, re.MULTILINE)
    assert [int(sweep) for sweep, _ in scores] == list(range(10, 101, 10))
    alpha, beta, tokens = state_of(themed)
    assert (alpha, beta) == ([5 / 3] * 3, 0.5)
    assert len({word for _, word, _ in tokens}) < 56
    assert float(scores[-1][1]) == pytest.approx(log_likelihood(alpha, beta, tokens, 56), abs=1e-5)


@pytest.mark.parametrize(
    ("flags", "different", "is_learned"),
    [
        ([], 2, True),
        (["--use-symmetric-alpha", "true"], 1, True),
        (["--optimize-burn-in", 300], 1, False),
    ],
)
def test_priors_are_learned_when_mallet_would(themed, flags, different, is_learned):
    train(themed, "--num-topics", 2, "--num-iterations", 300, "--optimize-interval", 10, *flags)
    alpha, beta, _ = state_of(themed)
    assert len(set(alpha)) == different
    assert (sum(alpha) < 4 and beta != 0.01) == is_learned


def test_long_documents_start_by_em_and_give_one_state_on_any_threads(shell):
    rng = random.Random(1)
    cells = [rng.choices(range(40 * (i % 3), 40 * (i % 3) + 40), k=1500) for i in range(60)]
    import_lines(shell, [" ".join(map(str, cell)) for cell in cells])
    flags = ["--num-topics", 3, "--num-iterations", 150, "--random-seed", 5]
    assert "steps of EM" in train(shell, *flags, "--output-state-interval", 50).stderr
    alpha, _, tokens = state_of(shell)
    for name in "output-state.50", "output-state":
        alpha, _, sample = state_of(shell, name)
        assert alpha == [5 / 3] * 3
        pairs = Counter((int(word) // 40, topic) for _, word, topic in sample).most_common(3)
        assert sum(n for _, n in pairs) > 0.95 * 90000
        assert len({topic for (_, topic), _ in pairs}) == 3
    train(shell, *flags, "--num-threads", 1)
    assert state_of(shell)[2] == tokens


@pytest.mark.parametrize(("repeats", "sweeps"), [(1, 13), (2, 83)])
def test_bursts_of_rare_words_get_more_sweeps(shell, repeats, sweeps):
    import_lines(shell, [f"{'common ' * 600}{f'rare{i} ' * repeats}" for i in range(20)])
    log = train(shell, "--num-topics", 2, "--num-iterations", 160).stderr
    assert f"runs {sweeps} of its own, after 41 steps of EM" in log


def test_a_small_job_stays_on_the_cpu_beside_a_gpu(themed):
    flags = ["--num-topics", 2, "--num-iterations", 10, "--random-seed", 1]
    train(themed, *flags)
    done = themed.run(
        "ldatrain-mallet-ptx", "train-topics", "--input", "in", *flags, "--output-state", "gpu"
    )
    assert "device: the CPU" in done.stderr and "since the forecast" in done.stderr
    assert state_of(themed, "gpu") == state_of(themed)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--num-icm-iterations", 5], "--num-icm-iterations is not supported"),
        (["--num-topics", 0], "--num-topics is '0'"),
        (["--output-state", "output-model"], "another output"),
        (["--input-model", "in"], "--input-model is 'in'"),
    ],
)
def test_a_fault_is_named_and_leaves_no_file(themed, flags, message):
    before = themed.snapshot(".")
    assert message in train(themed, *flags, status=2).stderr
    assert themed.snapshot(".") == before


def test_little_mallet_wrapper_trains_loads_and_infers(shell, themes):
    import little_mallet_wrapper as wrapper

    (program,), folder = shell.command("ldatrain-mallet"), str(shell.folder)
    texts = [wrapper.process_string(line) for line in shell.read("themes.txt").splitlines()]
    keys, rows = wrapper.quick_train_topic_model(program, folder, 3, texts)
    assert sorted(map(sorted, (words[:8] for words in keys))) == sorted(map(sorted, themes))
    assert all(texts[d].split()[0] in keys[np.argmax(row)][:8] for d, row in enumerate(rows))
    assert wrapper.load_training_ids(f"{folder}/mallet.topic_distributions.3")[-1] == "89"
    weights = wrapper.load_topic_word_distributions(f"{folder}/mallet.word_weights.3")
    assert sum(weights[0][word] for word in keys[0][:8]) > 0.95
    assert len(ET.parse(f"{folder}/mallet.diagnostics.3.xml").getroot()) == 3

    new = ["violin zebra piano choir tempo"]
    pipe = f"{folder}/mallet.training"
    wrapper.import_data(program, f"{folder}/new.txt", f"{folder}/new", new, use_pipe_from=pipe)
    wrapper.infer_topics(program, f"{folder}/mallet.model.3", f"{folder}/new", f"{folder}/new.tsv")
    (row,) = wrapper.load_topic_distributions(f"{folder}/new.tsv")
    assert max(row) > 0.8
    assert "violin" in keys[np.argmax(row)][:8]


def test_instances_are_added_to_a_model(shell):
    import_lines(shell, ["red fox red", "hen egg"])
    train(shell, "--num-topics", 2)
    import_lines(shell, ["egg owl"], "more")
    files = ["--input-model", "output-model", "--input", "more", "--output-state", "both"]
    shell.mallet("train-topics", *files)
    tokens = [f"{document} {word}" for document, word, _ in state_of(shell, "both")[2]]
    assert tokens == ["0 red", "0 fox", "0 red", "1 hen", "1 egg", "2 egg", "2 owl"]


def test_inference_writes_a_state(shell):
    import_lines(shell, ["red fox " * 20, "hen egg " * 20] * 10)
    train(shell, "--num-topics", 2, "--alpha", 0.1)
    topic = {word: topic for _, word, topic in state_of(shell)[2]}
    import_lines(shell, ["egg hen egg", "fox red"], "new")
    files = ["--inferencer", "inferencer-filename", "--input", "new", "--output-state", "state"]
    shell.mallet("infer-topics", *files)
    words = [(0, "egg"), (0, "hen"), (0, "egg"), (1, "fox"), (1, "red")]
    assert topic["egg"] != topic["fox"]
    assert state_of(shell, "state")[2] == [(d, word, topic[word]) for d, word in words]


def test_a_character_that_xml_forbids_leaves_the_reports_well_formed(shell):
    import_lines(shell, ["red\ufffefox red\ufffefox hen\uffff", "hen\uffff red\ufffefox"] * 5)
    train(shell, "--num-topics", 2, "--num-iterations", 10)
    for name in ("xml-topic-report", "xml-topic-phrase-report", "diagnostics-file"):
        assert "fox" in "".join(ET.parse(shell.folder / name).getroot().itertext())


def test_a_killed_training_leaves_nothing_after_the_next_one(shell):
    import_lines(shell, ["red fox", "blue jay"] * 50)
    endless = ["--input", "in", "--num-iterations", 10**8, "--output-state", "output-state"]
    command = shell.command("ldatrain-mallet", "train-topics", *endless)
    with subprocess.Popen(command, cwd=shell.folder, stderr=subprocess.PIPE) as process:
        while not list(shell.folder.glob(".*tmp")):
            assert process.poll() is None
            time.sleep(0.01)
        process.kill()
    train(shell, "--num-iterations", 5)
    assert list(shell.folder.glob(".*tmp")) == []
