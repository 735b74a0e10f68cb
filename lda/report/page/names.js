// The reader's names for topics, which are saved as a file for `ldamodel edit --names`.

const titleOf = (topic) => (topic.name === "" ? `Topic ${topic.id}` : `Topic ${topic.id}: ${topic.name}`);

class TopicNames {
  constructor(topics) {
    this.topics = topics;
    this.changed = new Set();
    this.isSaved = true;
    window.addEventListener("beforeunload", (event) => this.isSaved || event.preventDefault());
  }

  rename(topic, name) {
    topic.name = name.replace(/\s+/g, " ").trim();
    topic.title = titleOf(topic);
    this.changed.add(topic);
    this.isSaved = false;
  }

  save() {
    // The page has only the start of a very long name, which must not replace the whole.
    const isWhole = (topic) => topic.name !== "" && !topic.name.endsWith("…");
    const rows = this.topics.filter((t) => this.changed.has(t) || isWhole(t)).map((t) => [t.id, t.name]);
    download("names.tsv", "text/tab-separated-values", tableText([["topic", "name"], ...rows], "\t"));
    this.isSaved = true;
  }
}
