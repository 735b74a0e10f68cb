import csv
import html
import itertools
import json
import math
import random

import pytest

MARKUP = "</script><img src=x onerror=document.title=1><!--"


def train_on(shell, records, *settings):
    (shell.folder / "in.jsonl").write_text("".join(json.dumps(r) + "\n" for r in records))
    shell.train(*settings, source="in.jsonl")


@pytest.fixture
def dated(shell, themes):
    """Theme t is written in the years 1990 + 3 t to 1992 + 3 t, by author t."""
    rng = random.Random(1)
    records = [
        {
            "id": f"d{i}",
            "author": f"author {i // 30}",
            "year": 1990 + i // 10,
            "text": " ".join(rng.choices(themes[i // 30], k=20) + ["report"] * 5),
        }
        for i in range(90)
    ]
    train_on(shell, records, "preprocess.max_df=1", "model.optimize_priors=false")
    return shell


def test_a_search_leads_to_a_topic_with_its_words_documents_and_trend(dated, browser, themes):
    browser.open()
    assert browser.each("#summary dd")[:4] == ["3", "90", "2,250", "25"]
    assert browser.find("#convergence .line").is_displayed()
    browser.find("#search").send_keys("VIOLÍ\n")
    (number,) = [row[0] for row in dated.table("out/topics.tsv") if "violin" in row[2]]
    assert browser.each("#list .badge") == [number]
    assert browser.each("#map circle:not(.faint)", "node.dataset.topic") == [number]
    assert browser.find("#name").text == f"Topic {number}"

    assert set(browser.each("#documents li bdi:nth-of-type(2)")) == {"author 1"}
    assert set(browser.each("#documents mark")) == {*themes[1], "report"}
    heights = browser.each("#groups .dot", "node.cy.baseVal.value")
    assert len(heights) == 9
    assert max(heights[3:6]) < min(heights[:3] + heights[6:]) - 100
    browser.find("#grouping").send_keys("author")
    assert browser.each("#groups .row bdi")[0] == "author 1"

    browser.driver.refresh()
    assert browser.find("#name").text == f"Topic {number}"


def test_the_slider_orders_all_of_a_topics_words_by_relevance(shell, browser):
    rng = random.Random(4)
    words = ["w" + "".join(pair) for pair in itertools.product("bcdfghjklmnpqrstvwxz", repeat=2)]
    texts = [[words[int(400 ** rng.random()) - 1] for _ in range(80)] for _ in range(200)]
    train_on(shell, [{"text": " ".join(text)} for text in texts], "preprocess.max_df=1")
    shell.run("ldamodel", "export", "-m", "out", "-f", "csv", "-o", ".")
    rows = list(csv.DictReader((shell.folder / "topic_words.csv").read_text().splitlines()))
    own = {row["word"]: float(row["count"]) for row in rows if row["topic"] == "1"}
    totals = {word: sum(text.count(word) for text in texts) for word in own}
    browser.open()
    browser.find("#map [data-topic='1']").click()
    for keys, weight in (("\ue011", 0), ("\ue014" * 3, 0.3), ("\ue010", 1)):  # Home, Right, End
        browser.find("#lambda").send_keys(keys)
        relevance = {
            word: weight * math.log(n) + (1 - weight) * math.log(n / totals[word])
            for word, n in own.items()
        }
        shown = [relevance[word] for word in browser.each("#words bdi")]
        assert shown == pytest.approx(sorted(relevance.values(), reverse=True)[:15])


def test_users_text_stays_text(shell, browser):
    word = "<b>{{data}}&amp;"
    records = [
        {"id": f"{MARKUP}{i}", MARKUP: f"{MARKUP}{i % 2}", "text": f"{word} {MARKUP} {'x' * 60}"}
        for i in range(12)
    ]
    train_on(shell, records, "preprocess.tokenizer=whitespace", "preprocess.max_df=1")
    browser.open(width=360)
    assert browser.driver.title == "Topic model"
    assert browser.each("img, #words b") == []
    assert any(word in words for words in browser.each("#list .words"))
    assert browser.each("#grouping option") == [MARKUP]
    assert sorted(browser.each("#groups .row bdi")) == [f"{MARKUP}0", f"{MARKUP}1"]
    assert browser.each("#documents bdi")[0].startswith(MARKUP)
    assert browser.each("#documents p")[0].startswith(f"{word} {MARKUP}")
    assert browser.fits_its_width()


def test_the_policy_forbids_loading_anything(dated, browser):
    (dated.folder / "out/beside.js").write_text("document.title = 'loaded'")
    browser.open()
    browser.driver.execute_async_script(
        "const s = document.createElement('script'); s.onload = s.onerror = () => arguments[0]();"
        "s.src = 'beside.js'; document.body.append(s)"
    )
    assert browser.driver.title == "Topic model"
    assert "Content Security Policy" in browser.driver.get_log("browser")[0]["message"]


def test_a_thousand_topics_on_a_phone(shell, browser):
    rng = random.Random(5)
    words = ["w" + "".join(three) for three in itertools.product("bcdfghjklmn", repeat=3)]
    texts = [" ".join(rng.choices(words[i : i + 12], k=20)) for i in range(1300)]
    train_on(shell, [{"text": text} for text in texts], "model.topics=1000")
    browser.open(width=360)
    assert browser.fits_its_width()
    circles = browser.each("#map circle", "[node.cx, node.cy, node.r].map(v => v.baseVal.value)")
    assert len(circles) == 1000
    for a, b in itertools.combinations(circles, 2):
        assert math.dist(a[:2], b[:2]) > 0.9 * (a[2] + b[2])
    labels = len(browser.each("#map text"))
    for _ in range(2):
        browser.find("#zoom-in").click()
    assert len(browser.each("#map text")) > labels
    browser.find("#more").click()
    assert len(browser.each("#list .topic")) == 300


def test_a_bare_model_in_a_notebooks_frame(shell, browser):
    shell.train()
    (shell.folder / "out/model.lda").rename(shell.folder / "model.lda")
    page = shell.run("ldamodel", "report", "-m", "model.lda", "-o", "-").stdout
    frame = f'<iframe sandbox="allow-scripts" width=900 height=700 srcdoc="{html.escape(page)}">'
    (shell.folder / "notebook.html").write_text(f"<meta charset=utf-8>{frame}</iframe>")
    browser.open("notebook.html")
    browser.driver.switch_to.frame(0)
    browser.find("#list [data-topic='2']").click()
    assert browser.find("#name").text == "Topic 2"
    assert len(browser.each("#words .row")) == 8
    for part in ("#documents", "#grouping", ".training"):
        assert not browser.find(part).is_displayed()


@pytest.mark.parametrize("settings", [["output.doc_topics=sparse"], ["train.holdout=0.2"]])
def test_a_stored_model_gives_the_page_that_training_wrote(shell, settings):
    shell.train(*settings)
    done = shell.run("ldamodel", "report", "-m", "out", "-o", "-")
    assert "warning" not in done.stderr
    assert done.stdout == (shell.folder / "out/report.html").read_text()


def test_a_page_of_new_documents(shell, browser):
    shell.train()
    shell.run("ldamodel", "report", "-m", "out", "-i", "-", "-o", "new.html", input="A comet!\n")
    browser.open("new.html")
    browser.find("#search").send_keys("comet\n")
    assert browser.each("#documents p") == ["A comet!"]


def test_a_comparison_links_to_each_report(shell, browser):
    shell.train("model.topics=[2,3]", "train.holdout=0.2", "model.seed_words={sky: [comet]}")
    browser.open("out/comparison.html", width=360)
    assert browser.fits_its_width()
    table = (shell.folder / "out/comparison.tsv").read_text().splitlines()
    perplexities = [float(row["perplexity"]) for row in csv.DictReader(table, delimiter="\t")]
    assert browser.each("td:nth-of-type(3)") == [f"{value:.1f}" for value in perplexities]
    assert browser.each("td.best:nth-of-type(3)") == [f"{min(perplexities):.1f}"]
    assert len(browser.each("#plots .dot")) == 12
    browser.find("tr:last-child a").click()
    assert len(browser.each("#map circle")) == 3
    assert len(browser.each("#convergence .line")) == 2
    assert browser.each("#list [data-topic='0'] b") == ["sky "]
