"""The examples of the manual and the docstrings run."""

import doctest
import os
import re
import subprocess

import pandas as pd
import pytest

from planted import BUILD, ROOT, TEXTS, write_lines

# isort: split
import ldatrain


def examples(page, language):
    found = re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)
    assert found
    return found


@pytest.fixture
def news(tmp_path, monkeypatch):
    """The files that the examples read."""
    pd.DataFrame({"text": TEXTS}).to_csv(tmp_path / "news.csv", index=False)
    write_lines(tmp_path / "news.txt", TEXTS)
    monkeypatch.chdir(tmp_path)


@pytest.mark.filterwarnings("ignore::ldatrain.InputWarning")
@pytest.mark.parametrize("page", ["reference/python.md", "guides/migrating.md"])
def test_the_python_examples_run_in_order(page, news):
    names = {}
    for example in examples(page, "python"):
        exec(example, names)
    assert names["proportions"].sum(axis=1) == pytest.approx(1)


def test_the_commands_for_mallets_users_run(news, tmp_path):
    path = f"{BUILD / 'bin'}{os.pathsep}{os.environ['PATH']}"
    for example in examples("guides/migrating.md", "sh"):
        subprocess.run(["bash", "-ec", example], env=os.environ | {"PATH": path}, check=True)
    assert (tmp_path / "out" / "state.gz").exists()
    assert len((tmp_path / "proportions.tsv").read_text().splitlines()) == 91


def test_the_tables_name_only_what_exists():
    for page in "reference/python.md", "guides/migrating.md":
        names = re.findall(r"\blda\.(\w+)", (ROOT / "docs" / page).read_text())
        fitted = ldatrain.LDA(2, max_iter=30, n_jobs=1).fit(TEXTS)
        assert names
        assert [name for name in names if not hasattr(fitted, name)] == []


@pytest.mark.parametrize("name", ["LDA", "AliasTable"])
def test_the_docstrings_examples_hold(name):
    owner = getattr(ldatrain, name)
    test = doctest.DocTestParser().get_doctest(owner.__doc__, {name: owner}, name, None, 0)
    results = doctest.DocTestRunner().run(test)
    assert results.attempted > 0
    assert results.failed == 0
