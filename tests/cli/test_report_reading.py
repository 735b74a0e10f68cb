"""The parts of the pages that serve a paper: intervals, reading, names, downloads and methods."""

import csv
import json
import random
import xml.etree.ElementTree as ET

import numpy as np
import pytest
import scipy.stats
from statsmodels.stats.proportion import proportion_confint

MARKUP = '=1+1<img src=x onerror=document.title=1>&\x01"'
SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture
def records(shell, themes):
    rng = random.Random(1)
    rows = []
    for i in range(90):
        words = [
            rng.choice(themes[i % 3 if rng.random() < 0.8 else rng.randrange(3)]) for _ in range(90)
        ]
        text = f"Secret{i} and, {' '.join(words).title()}! {MARKUP}"
        rows.append({"year": 1990 + i // 10, "party": rng.choice(["Left", MARKUP]), "text": text})
    shell.write("in.jsonl", "".join(json.dumps(row) + "\n" for row in rows))
    return rows


def train(shell, *settings):
    shell.train("preprocess.max_df=0.99", "preprocess.strip=false", *settings, source="in.jsonl")


def table_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize("width", [1300, 360])
def test_groups_have_the_intervals_of_a_ratio_estimate(shell, browser, records, width):
    train(shell, "model.optimize_priors=false")
    browser.open(width=width)
    browser.find("#list [data-topic='1']").click()
    assert len(browser.each("#groups .band")) == 1
    header, first, *_ = table_of(browser.download("#groups [data-save='CSV']"))
    assert header == ["year", "proportion", "low", "high"]
    tokens = (
        np.array([float(row[2]) for row in shell.table("out/doc_topics.tsv")[1:11]]) * 90.3 - 0.1
    )
    p = tokens.sum() / 900
    variance = ((tokens - 90 * p) ** 2 + 2 * tokens * (90 - tokens) / 91).sum() / 900**2 * 10 / 9
    # Wilson's interval, for as many trials as give that variance, or for a few less.
    trials = p * (1 - p) / variance * (1.96 / scipy.stats.t.ppf(0.975, 9)) ** 2
    expected = [1990, p, *proportion_confint(p * trials, trials, method="wilson")]
    assert list(map(float, first)) == pytest.approx(expected, abs=0.01)
    browser.find("#grouping").send_keys("party")
    assert len(browser.each("#groups .interval")) == 2
    assert browser.fits_its_width()


def test_only_a_real_difference_tags_a_topic(shell, browser, records):
    rows = [
        {"party": row["party"], "desk": "abc"[i % 3], "text": row["text"]}
        for i, row in enumerate(records)
    ]
    shell.write("in.jsonl", "".join(json.dumps(row) + "\n" for row in rows))
    train(shell)
    browser.open()
    assert sorted(browser.each(".peak")) == ["a", "b", "c"]
    browser.find("#grouping").send_keys("party")
    assert browser.each(".peak") == [""] * 3


def test_each_figure_saves_with_its_title_and_axes(shell, browser, records):
    train(shell)
    browser.open()
    titles = []
    for place in range(len(browser.each("#figure-kind option"))):
        browser.find(f"#figure-kind option:nth-child({place + 1})").click()
        drawing = ET.parse(browser.download("#save-figure [data-save='SVG']"))
        titles.append([text.text for text in drawing.iter(f"{SVG}text")][:3])
    trend = ["Topics by year, with 95% intervals", "year", "Proportion of the words"]
    assert titles[:2] == [trend, trend] and len(titles) == 4
    assert "<img src=x" in titles[2][0] and titles[2][2] == "Topic"
    pairs = table_of(browser.download("#save-figure [data-save='CSV']"))[1:]
    printed = shell.run("ldamodel", "correlations", "-m", "out").stdout.splitlines()[1:]
    expected = sorted(row.split("\t")[:3] for row in printed)
    assert np.array(pairs, float) == pytest.approx(np.array(expected, float), abs=1e-3)


def test_every_chart_saves_a_drawing_and_its_figures(shell, browser, records):
    train(shell)
    browser.open()
    browser.find("#grouping").send_keys("party")
    for place, shape in [
        ("#save-map", "circle"),
        ("#save-words", "rect"),
        ("#groups", "rect"),
        ("#convergence", "polyline"),
    ]:
        drawing = ET.parse(browser.download(f"{place} [data-save='SVG']")).getroot()
        assert float(drawing.get("width")) > 100
        assert all(node.get("fill") for node in drawing.iter(SVG + shape))
        assert len(list(drawing.iter(SVG + shape))) > 0
        rows = table_of(browser.download(f"{place} [data-save='CSV']"))
        assert len(rows) > 2
        if place == "#groups":
            assert {row[0] for row in rows[1:]} == {"Left", f"'{MARKUP}"}
            assert any(node.text.startswith("=1+1<img") for node in drawing.iter(SVG + "text"))
    assert browser.driver.title == "Topic model"


def test_a_document_is_shown_at_length_with_its_words_by_topic(shell, browser, records, themes):
    train(shell, "model.optimize_priors=false", "model.alpha=5")
    browser.open(width=360)
    browser.find("#search").send_keys("violin\n")
    assert browser.each("#reading p")[0] in [row["text"] for row in records]
    topic_of = {
        word: row["topic"]
        for row in shell.rows("out/topics.tsv")
        for word in row["words"].split()[:8]
    }
    marks = browser.each(
        "#reading [data-topic]", "[node.textContent.toLowerCase(), node.dataset.topic]"
    )
    assert len(marks) == 90
    assert all(topic_of[word] == topic for word, topic in marks)
    assert set(browser.each("#frex button")[:8]) == {word.title() for word in themes[1]}
    assert browser.fits_its_width()


def test_names_go_from_the_page_to_the_model(shell, browser, records):
    train(shell)
    browser.open(width=360)
    name = MARKUP.replace("\x01", "é")
    browser.find("#list [data-topic='2']").click()
    browser.find("#rename").send_keys(name)
    assert browser.find("#name").text == f"Topic 2: {name}"
    assert browser.fits_its_width()
    saved = browser.download("#save-names")
    shell.run("ldamodel", "edit", "-m", "out", "--names", saved, "-o", "edited")
    browser.open("edited/report.html")
    assert browser.each("#list [data-topic='2'] b") == [f"{name} "]
    assert browser.driver.title == "Topic model"


def test_the_methods_say_what_was_done(shell, browser, records):
    train(shell, "train.runs=2", "preprocess.stem=en", "train.seed=4")
    browser.open()
    methods = browser.find("#methods").text
    version = shell.run("ldatrain", "--version").stdout.strip()
    for part in (
        "90 documents, with 8,100 tokens of 24",
        "Snowball (en)",
        "fewer than 2 documents",
        "over 99%",
        version,
        "seeds 4 to 5",
    ):
        assert part in methods
    assert "stability" in browser.find("#facts").text


def test_without_excerpts_no_text_is_written_or_logged(shell, records):
    train(shell)
    assert "Secret" in shell.read("out/report.html")
    sets = ["-s", "output.excerpts=false", "-s", "preprocess.max_df=0.99"]
    seen = [shell.run("ldatrain", "-i", "in.jsonl", "-k", 3, "-o", "out", *sets).stderr]
    shell.run("ldamodel", "edit", "-m", "out", "--name", "0=a", "-o", "edited")
    for folder in "out", "edited":
        seen += [data.decode(errors="replace") for data in shell.snapshot(folder).values()]
        for more in [], ["-i", "in.jsonl"]:
            seen.append(shell.run("ldamodel", "report", "-m", folder, "-o", "-", *more).stdout)
    assert [text for text in seen if "secret" in text.lower()] == []


def test_the_search_shows_its_choice_and_how_topics_split(shell, browser):
    shell.train("model.topics=auto")
    browser.open("out/comparison.html", width=360)
    assert browser.fits_its_width()
    assert browser.find("#choice").text == "Chosen: 3 topics"
    header, *rows = table_of(browser.download("#tree [data-save='CSV']"))
    assert header == ["topics", "topic", "proportion", "parent", "words"]
    words = {(row[0], row[1]): row[4].split() for row in rows}
    assert [words["3", str(k)] for k in range(3)] == [
        row["words"].split()[:8] for row in shell.rows("out/topics.tsv")
    ]
    children = [row for row in rows if int(row[0]) > 3 and float(row[2]) > 0.05]
    assert children
    assert all(row[4].split()[0] in words["3", row[3]] for row in children)
    assert ET.parse(browser.download("#tree [data-save='SVG']")).find(f"{SVG}path") is not None
    browser.find("tr[aria-current='true'] a").click()
    assert "chosen by the product" in browser.find("#methods").text


@pytest.mark.parametrize("width", [1300, 360])
def test_wording_shows_two_groups_on_an_axis_and_words_over_time(shell, browser, themes, width):
    rng = random.Random(1)
    rows = []
    for i in range(600):
        year, party = 1990 + i // 60, rng.choice(["Left", MARKUP])
        words = rng.choices(themes[i % 3], k=15)
        if i % 3 == 0:
            words += [
                "subsidy" if party == "Left" else "handout",
                "oxen" if year < 1995 else "drones",
            ]
        rows.append({"year": year, "party": party, "text": " ".join(words)})
    shell.write("in.jsonl", "".join(json.dumps(row) + "\n" for row in rows))
    shell.train(source="in.jsonl")
    browser.open(width=width)
    for row in shell.rows("out/topics.tsv"):
        browser.find(f"#list [data-topic='{row['topic']}']").click()
        is_farming = "wheat" in row["words"].split()[:9]
        browser.find("#grouping option:first-child").click()
        assert browser.each("#wording .row > bdi") == ["oxen", "drones"] * is_farming
        browser.find("#grouping option:last-child").click()
        is_left_first = browser.each("#wording select", "node.value")[0] == "Left"
        sides = ["subsidy", "handout"][:: 1 if is_left_first else -1]
        assert browser.each("#wording .row > bdi") == sides * is_farming
        assert browser.fits_its_width()
