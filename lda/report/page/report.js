// Links the report's topics and words, and updates the page when the reader chooses or searches.

const ROWS_AT_ONCE = 60;
const ORDERS = {
  proportion: (a, b) => b.proportion - a.proportion,
  number: (a, b) => a.id - b.id,
  coherence: (a, b) => (b.npmi ?? -2) - (a.npmi ?? -2),
  stability: (a, b) => (b.stability ?? -1) - (a.stability ?? -1),
  flags: (a, b) => b.flags.length - a.flags.length || (a.npmi ?? -2) - (b.npmi ?? -2),
};

const topics = data.topics;
const topicsById = new Map(topics.map((t) => [t.id, t]));
const groupings = data.groupings.filter((g) => g.documents.filter((n) => n > 0).length > 1);
for (const t of topics) t.words = [];
const words = data.words.map(([text, total, ...cells]) => {
  const word = { text, total, uses: [] };
  for (let i = 0; i < cells.length; i += 2) {
    const use = { word, topic: topics[cells[i]], count: cells[i + 1] };
    word.uses.push(use);
    use.topic.words.push(use);
  }
  return word;
});
topics.forEach((t, index) => {
  t.index = index;
  t.proportion = t.tokens / (data.tokenCount || 1);
  t.title = titleOf(t);
  t.best = relevantWords(t, 1).map(({ word }) => word.text);
  t.near = t.near.map((n) => ({ ...n, topic: topicsById.get(n.id) })).filter((n) => n.topic);
});

const state = { topic: null, matches: null, rows: ROWS_AT_ONCE };
const map = new TopicMap(byId("map"), topics, choose);
const names = new TopicNames(topics);
const figures = figureChoices(topics, groupings, topicsById);
const grouping = () => groupings[byId("grouping").selectedIndex];

/** The topics that a query finds, each with a weight; null for an empty query. */
function findTopics(query) {
  const wanted = folded(query).trim();
  if (wanted === "") return null;
  const named = (text) => words.filter((w) => (w.key ??= folded(w.text)) === text);
  const matches = new Map();
  const add = (topic, weight) => matches.set(topic, (matches.get(topic) ?? 0) + weight);
  for (const term of named(wanted).length > 0 ? [wanted] : wanted.split(/\s+/)) {
    // A whole word finds only itself; anything else, the words that contain it.
    const exact = named(term);
    for (const word of exact.length > 0 ? exact : words.filter((w) => w.key.includes(term))) {
      for (const { topic, count } of word.uses) add(topic, count);
    }
  }
  for (const t of topics) {
    if (String(t.id) === wanted || folded(t.name).includes(wanted)) add(t, Infinity);
  }
  return matches;
}

function showList() {
  const { matches } = state;
  const order = byId("order").value;
  const listed = matches
    ? [...matches.keys()].sort((a, b) => matches.get(b) - matches.get(a))
    : [...topics].sort(ORDERS[order]);
  const figure = (t) => {
    if (matches) return Number.isFinite(matches.get(t)) ? `${whole(matches.get(t))}×` : "";
    if (order === "stability") return fixed(t.stability, 2);
    return order === "coherence" || order === "flags" ? fixed(t.npmi, 3) : percent(t.proportion);
  };
  const row = (t) =>
    topicButton(
      t,
      choose,
      groupings.length > 0 && groupSummary(grouping(), t),
      html("span", { class: "figure" }, figure(t)),
    );
  refill(byId("list"), listed.slice(0, state.rows).map(row));
  byId("more").hidden = listed.length <= state.rows;
  byId("order").parentNode.hidden = matches !== null;
  refill(byId("found"), matches ? `${counted(listed.length, "topic")} found` : "Topics");
  markChosen();
}

function markChosen() {
  map.mark(state.topic, state.matches);
  for (const row of byId("list").children) {
    row.setAttribute("aria-current", row.dataset.topic === String(state.topic.id));
  }
}

function showGroups() {
  showWording(grouping(), state.topic);
  const node = byId("groups");
  if (groupings.length > 0 && node.clientWidth > 0) {
    refill(node, groupChart(grouping(), state.topic, node.clientWidth));
  }
}

const showChosenFigure = () => figures.length > 0 && showFigure(figures[byId("figure-kind").selectedIndex][1], state.topic);
const showRelevant = () => showWords(state.topic, byId("lambda").valueAsNumber, searchFor);

function show(topic) {
  state.topic = topic;
  showHeading(topic);
  byId("rename").value = topic.name;
  showRelevant();
  showWordLists(topic, searchFor);
  showKeywords(topic);
  showGroups();
  showChosenFigure();
  showReading(topic, topicsById, choose);
  showDocuments(topic);
  showSimilar(topic, choose);
  markChosen();
}

/** Scrolls to `node`, unless its top is in view. */
function reveal(node) {
  const { top } = node.getBoundingClientRect();
  if (top < 0 || top > window.innerHeight - 160) node.scrollIntoView();
}

function choose(topic) {
  show(topic);
  byId("detail").scrollTop = 0;
  reveal(byId("detail"));
  // The URL records the topic, except in a notebook's frame, which has no URL of its own.
  if (window.top === window) location.replace(`#topic=${topic.id}`);
}

function search() {
  state.matches = findTopics(byId("search").value);
  state.rows = ROWS_AT_ONCE;
  showList();
}

function searchFor(text) {
  byId("search").value = text;
  search();
  reveal(byId("found"));
}

function rename() {
  names.rename(state.topic, byId("rename").value);
  byId("save-names").disabled = false;
  byId("names-hint").hidden = false;
  showHeading(state.topic);
  showReading(state.topic, topicsById, choose);
  showList();
}

function mapDownloads() {
  const table = () => [
    ["topic", "name", "proportion", "coherence", "stability", "x", "y", "words"],
    ...topics.map((t) => [t.id, t.name, t.proportion, t.npmi, t.stability, t.x, t.y, t.best.join(" ")]),
  ];
  return downloadButtons("Map of the topics", () => byId("map"), table);
}

function showSummary() {
  const stat = (value, label) => html("div", {}, html("dt", {}, label), html("dd", {}, value));
  const perplexity = data.history.at(-1)?.[2] ?? null;
  refill(
    byId("summary"),
    stat(whole(data.topicCount), data.topicCount === 1 ? "topic" : "topics"),
    stat(whole(data.documentCount), "documents"),
    stat(whole(data.tokenCount), "words"),
    stat(whole(data.wordCount), "distinct"),
    data.npmi !== null && stat(fixed(data.npmi, 3), "coherence"),
    data.stability !== null && stat(fixed(data.stability, 2), "stability"),
    perplexity !== null && stat(whole(perplexity), "perplexity"),
    stat(whole(data.flagged), "flagged"),
  );
  byId("partial").hidden = topics.length === data.topicCount;
  refill(byId("partial"), `This page has the ${whole(topics.length)} largest topics.`);
}

function showConvergence(width) {
  const titles = ["Log-likelihood per word, by iteration", "Held-out perplexity, by iteration"];
  const charts = titles.map((title, i) => {
    const points = data.history
      .map((row) => ({ x: row[0], y: row[i + 1], label: `at ${row[0]}`, key: row[0] }))
      .filter((p) => p.y !== null);
    if (points.length === 0) return null;
    const rounds = roundTicks(0, points.at(-1).x, 5).filter(Number.isInteger);
    const ticks = (points.length > 1 ? rounds : [points[0].x]).map((x) => ({ x, label: whole(x) }));
    const columns = ["iteration", i === 0 ? "loglik_per_token" : "perplexity"];
    return lineChart(points, { width, title, ticks, columns, spans: data.phases });
  });
  refill(byId("convergence"), charts);
}

const linkedTopic = () => topicsById.get(Number(location.hash.match(/^#topic=(\d+)$/)?.[1]));
const on = (id, event, action) => byId(id).addEventListener(event, action);

byId("lambda").step = 1 / data.relevanceSteps;
byId("lambda").value = 0.6;
refill(byId("grouping"), groupings.map((g) => html("option", {}, g.name)));
byId("groups").parentNode.hidden = groupings.length === 0;
refill(byId("figure-kind"), figures.map(([name]) => html("option", {}, name)));
byId("figure").parentNode.hidden = figures.length === 0;
byId("convergence").parentNode.hidden = data.history.length === 0;
if (data.stability !== null) byId("order").append(html("option", {}, "stability"));
refill(byId("save-map"), mapDownloads());
showSummary();
showMethods();
showCleaning();
show(linkedTopic() ?? [...topics].sort((a, b) => a.flags.length - b.flags.length || b.proportion - a.proportion)[0]);
search();
onWidth(byId("groups"), showGroups);
onWidth(byId("convergence"), showConvergence);

on("search", "input", search);
on("search", "keydown", (event) => event.key === "Enter" && byId("list").firstChild?.click());
on("rename", "input", rename);
on("suggestion", "click", () => {
  byId("rename").value = state.topic.suggestion;
  rename();
});
on("save-names", "click", () => names.save());
on("lambda", "input", showRelevant);
on("figure-kind", "change", showChosenFigure);
on("order", "change", showList);
on("grouping", "change", () => {
  showGroups();
  showList();
});
on("more", "click", () => {
  state.rows += 4 * ROWS_AT_ONCE;
  showList();
});
on("zoom-in", "click", () => map.zoom(2));
on("zoom-out", "click", () => map.zoom(0.5));
window.addEventListener("hashchange", () => {
  const topic = linkedTopic();
  if (topic && topic !== state.topic) show(topic);
});
