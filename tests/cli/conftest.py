import csv
import random
import shutil
import subprocess
import time
from pathlib import Path

import pytest

BUILD = Path(__file__).resolve().parents[2] / "build"

THEMES = [
    ["wheat", "barley", "harvest", "tractor", "plough", "orchard", "meadow", "cattle"],
    ["violin", "sonata", "melody", "chord", "tempo", "concert", "choir", "piano"],
    ["comet", "orbit", "galaxy", "telescope", "nebula", "planet", "eclipse", "crater"],
]


class Shell:
    """Runs the programs in a folder of its own."""

    def __init__(self, folder):
        self.folder = folder

    def command(self, program, *args):
        path = BUILD / ("tests" if program.endswith("-ptx") else "bin") / program
        if program.endswith("-ptx") and not path.exists():
            pytest.skip("built without CUDA")
        if "-mpi" in program and not path.exists():
            pytest.skip("built without MPI")
        return [str(path), *map(str, args)]

    def run(self, program, *args, status=0, **options):
        done = subprocess.run(
            self.command(program, *args),
            cwd=self.folder,
            capture_output=True,
            encoding="utf-8",
            timeout=120,
            **options,
        )
        assert done.returncode == status, done.stderr
        return done

    def train(self, *settings, source="themes.txt", out="out", program="ldatrain", **options):
        sets = [f"--set={setting}" for setting in settings]
        return self.run(program, "-i", source, "-k", 3, "-o", out, *sets, **options)

    def infer(self, text, *args, **options):
        return self.run("ldainfer", "-m", "out", "-i", "-", "-o", "-", *args, input=text, **options)

    def table(self, name):
        return [line.split("\t") for line in (self.folder / name).read_text().splitlines()]

    def rows(self, name):
        with (self.folder / name).open(newline="") as file:
            return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))

    def write(self, name, text):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text)

    def read(self, name):
        return (self.folder / name).read_text()

    def mallet(self, *args, **options):
        return self.run("ldatrain-mallet", *args, **options)

    def snapshot(self, name="out"):
        return {file.name: file.read_bytes() for file in (self.folder / name).iterdir()}

    def results(self, name="out"):
        """What must be the same wherever a run is made."""
        return [
            (self.folder / name / file).read_bytes() for file in ("model.lda", "doc_topics.tsv")
        ]


@pytest.fixture
def themes():
    return THEMES


@pytest.fixture
def shell(tmp_path):
    """Its themes.txt has 90 documents; document i is about theme i mod 3."""
    rng = random.Random(1)
    lines = [" ".join(rng.choices(THEMES[i % 3], k=25)) + " and the\n" for i in range(90)]
    (tmp_path / "themes.txt").write_text("".join(lines))
    return Shell(tmp_path)


@pytest.fixture(scope="session")
def chromium():
    webdriver = pytest.importorskip("selenium.webdriver")
    driver = shutil.which("chromedriver") or pytest.skip("chromedriver is not installed")
    options = webdriver.ChromeOptions()
    # Chromium's sandbox does not start as root, as in a container.
    for argument in ("--headless", "--no-sandbox", "--disable-dev-shm-usage", "--disable-gpu"):
        options.add_argument(argument)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options=options, service=webdriver.chrome.service.Service(driver)) as it:
        yield it


class Browser:
    def __init__(self, driver, folder):
        self.driver = driver
        self.folder = folder

    def open(self, name="out/report.html", width=1300):
        metrics = {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        self.driver.get((self.folder / name).as_uri())

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def each(self, selector, expression="node.textContent"):
        script = f"return [...document.querySelectorAll(arguments[0])].map(node => {expression})"
        return self.driver.execute_script(script, selector)

    def download(self, selector):
        """Clicks, and returns the file that the page saves."""
        folder = self.folder / f"downloads-{len(list(self.folder.glob('downloads-*')))}"
        folder.mkdir()
        behaviour = {"behavior": "allow", "downloadPath": str(folder)}
        self.driver.execute_cdp_cmd("Browser.setDownloadBehavior", behaviour)
        self.find(selector).click()
        for _ in range(1000):
            for saved in folder.iterdir():
                if saved.suffix in (".csv", ".svg", ".tsv") and saved.stat().st_size > 0:
                    return saved
            time.sleep(0.02)
        raise AssertionError(f"{selector} saved nothing")

    def fits_its_width(self):
        return self.each("html", "node.scrollWidth <= node.clientWidth") == [True]


@pytest.fixture
def browser(chromium, tmp_path):
    """A script's error, or a request that the page's policy blocks, fails the test."""
    yield Browser(chromium, tmp_path)
    assert chromium.get_log("browser") == []
