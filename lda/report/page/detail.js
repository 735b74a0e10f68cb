// The panel of the chosen topic.

const FLAG_MEANINGS = {
  empty: "No word is assigned to it.",
  tiny: "It has less than a tenth of the average topic's words.",
  generic: "Its word frequencies are close to those of the whole corpus.",
  incoherent: "Its top words seldom occur near each other.",
  duplicate: "Another topic has nearly the same words.",
  unstable: "Runs with other seeds have no topic that is much like it.",
  narrow: "Nearly all its words are in a few documents.",
  copies: "Most of its words are in documents that are copies of each other.",
  keywords: "Most of its words are its seed words, so it has not taken their subject.",
};

const flagChips = (topic) =>
  topic.flags.map((flag) => html("span", { class: "flag", title: FLAG_MEANINGS[flag] }, flag));

/** A button with the topic's number and words, and then `extras`. */
function topicButton(topic, onChoose, ...extras) {
  return html(
    "button",
    { class: "topic", style: `--hue:${topic.hue}`, "data-topic": topic.id, click: () => onChoose(topic) },
    html("span", { class: "badge" }, String(topic.id)),
    html(
      "span",
      { class: "words" },
      flagChips(topic),
      topic.name !== "" && html("b", {}, isolated(topic.name), " "),
      isolated(topic.best.slice(0, 8).join(" ")),
    ),
    extras,
  );
}

/** By relevance (Sievert and Shirley 2014): frequency at `lambda` 1, and lift at 0. */
function relevantWords(topic, lambda) {
  const relevance = ({ word, count }) => Math.log(count) - (1 - lambda) * Math.log(word.total);
  return [...topic.words]
    .sort((a, b) => relevance(b) - relevance(a) || b.count - a.count)
    .slice(0, data.listedWords);
}

function showHeading(topic) {
  byId("detail").style.setProperty("--hue", topic.hue);
  refill(byId("name"), isolated(topic.title));
  const coherence = topic.npmi !== null && ` · coherence ${fixed(topic.npmi, 3)}`;
  const stability = topic.stability !== null && ` · stability ${fixed(topic.stability, 2)}`;
  refill(byId("facts"), `${percent(topic.proportion)} of all words`, coherence, stability);
  byId("suggestion").parentNode.hidden = !topic.suggestion || topic.name !== "";
  refill(byId("suggestion"), isolated(topic.suggestion ?? ""));
  refill(
    byId("flags"),
    flagChips(topic).map((chip) => html("p", {}, chip, chip.title)),
  );
}

function showWords(topic, lambda, onSearch) {
  const words = relevantWords(topic, lambda);
  const most = Math.max(...words.map(({ word }) => word.total));
  const row = ({ word, count }) =>
    html(
      "button",
      {
        class: "row",
        title: `${whole(count)} of its ${counted(word.total, "use")}. Click for its other topics.`,
        click: () => onSearch(word.text),
      },
      isolated(word.text),
      bar(count / most, word.total / most),
      html("span", { class: "figure" }, whole(count)),
    );
  refill(byId("lambda-value"), `λ = ${lambda.toFixed(1)}`);
  refill(byId("words"), words.map(row));

  const points = words.map(({ word, count }) => ({ label: word.text, y: count, all: word.total }));
  const figures = () => [["word", "in_topic", "in_all_topics"], ...points.map((p) => [p.label, p.y, p.all])];
  const drawing = () => barDrawing(points, whole, topic.hue);
  refill(byId("save-words"), downloadButtons(`Words of topic ${topic.id}`, drawing, figures));
}

function showWordLists(topic, onSearch) {
  const list = (words) => words.map((word) => [html("button", { click: () => onSearch(word) }, isolated(word)), " "]);
  refill(byId("probable"), list(topic.best.slice(0, topic.frex.length)));
  refill(byId("frex"), list(topic.frex));
}

function showKeywords(topic) {
  const row = ([word, tokens, part]) =>
    html("div", { class: "row", title: counted(tokens, "use") }, isolated(word), bar(part, 1), html("span", { class: "figure" }, percent(part)));
  byId("keywords").parentNode.hidden = topic.keywords.length === 0;
  refill(byId("keywords"), topic.keywords.map(row));
}

/** Ends an excerpt that was probably cut off with a whole word and an ellipsis. */
function cleanlyEnded(text) {
  const isCut = new TextEncoder().encode(text).length > 280 && !/[.!?…。]["”]?$/.test(text);
  return isCut ? `${text.replace(/ \S{0,20}$/u, "")}…` : text;
}

function showDocuments(topic) {
  const best = new Set(topic.best.map(folded));
  const marked = (text) =>
    text
      .split(/([\p{L}\p{M}\p{N}]+)/u)
      .map((part) => (best.has(folded(part)) ? html("mark", {}, part) : part));
  const item = ({ id, share, fields, text }) =>
    html(
      "li",
      {},
      html(
        "div",
        { class: "muted" },
        html("b", {}, percent(share)),
        [id, ...fields].map((field) => [" · ", isolated(field)]),
      ),
      text !== "" && html("p", { dir: "auto" }, marked(cleanlyEnded(text))),
    );
  byId("documents").parentNode.hidden = topic.documents.length === 0;
  refill(byId("documents"), topic.documents.map(item));
}

function showSimilar(topic, onChoose) {
  const button = (other) =>
    topicButton(other.topic, onChoose, html("span", { class: "figure" }, fixed(other.similarity, 2)));
  byId("similar").parentNode.hidden = topic.near.length === 0;
  refill(byId("similar"), topic.near.slice(0, 4).map(button));
}
