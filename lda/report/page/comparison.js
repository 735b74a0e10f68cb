// The table and plots of runs with different numbers of topics.

const runs = [...data.runs].sort((a, b) => a.topics - b.topics);
const suggested = runs.find((run) => run.suggested);
const columns = [
  { key: "smoothed", name: "Smoothed score", decimals: 3, best: Math.max, plot: "higher is better" },
  { key: "score", name: "Score", decimals: 3, best: Math.max, plot: "higher is better" },
  { key: "fit", name: "Fit", decimals: 3 },
  { key: "perplexity", name: "Held-out perplexity", decimals: 1, best: Math.min, plot: "lower is better" },
  { key: "npmi", name: "Coherence (NPMI)", decimals: 3, best: Math.max, plot: "higher is better" },
  { key: "stability", name: "Stability", decimals: 2, best: Math.max, plot: "higher is better" },
  { key: "flagged", name: "Flagged topics", decimals: 0, plot: "fewer is better" },
  { key: "loglik", name: "Log-likelihood per word", decimals: 4, plot: "of the training documents" },
  { key: "iterations", name: "Iterations", decimals: 0 },
  { key: "seconds", name: "Seconds", decimals: 1 },
].filter(({ key }) => runs.some((run) => run[key] !== null));

function runRow(run) {
  const cell = ({ key, decimals, best }) => {
    const values = runs.map((other) => other[key]).filter((value) => value !== null);
    return html("td", { class: best?.(...values) === run[key] ? "best" : null }, fixed(run[key], decimals));
  };
  const label = whole(run.topics);
  const hasReport = data.links && (run === suggested || !data.isSearch);
  const href = data.isSearch ? "report.html" : `k${run.topics}/report.html`;
  const heading = html("th", { scope: "row" }, hasReport ? html("a", { href }, label) : label);
  return html("tr", { "aria-current": run === suggested }, heading, columns.map(cell));
}

const headings = ["Topics", ...columns.map(({ name }) => name)];
refill(byId("runs"), html("tr", {}, headings.map((name) => html("th", {}, name))), runs.map(runRow));
byId("no-perplexity").hidden = columns.some(({ key }) => key === "perplexity");
byId("suggestion").hidden = !suggested;
if (suggested) refill(byId("choice"), `${data.isSearch ? "Chosen" : "Suggested"}: ${counted(suggested.topics, "topic")}`);
byId("range").hidden = data.range[0] === data.range[1];
refill(byId("range"), `From ${whole(data.range[0])} to ${whole(data.range[1])} score about as well.`);
byId("tree").hidden = data.tree.length < 2;
if (data.tree.length > 1) {
  refill(byId("tree"), treeChart(data.tree, suggested?.topics));
  // A narrow window starts at the chosen column.
  const [frame, column] = [".scroll", ".chosen"].map((part) => byId("tree").querySelector(part));
  if (column) frame.scrollLeft = column.getBoundingClientRect().right - frame.getBoundingClientRect().right;
}

for (const { key, name, plot } of columns.filter((column) => column.plot)) {
  const known = runs.filter((run) => run[key] !== null);
  const ticks = known.map((run) => ({ x: Math.log(run.topics), label: whole(run.topics) }));
  const band = (run) => key === "smoothed" && { low: Math.max(run.smoothed - run.error, 0), high: run.smoothed + run.error };
  const points = known.map((run, i) => ({ ...ticks[i], y: run[key], key: run.topics, ...band(run) }));
  const node = html("div");
  byId("plots").append(html("section", { class: "card" }, node));
  const marked = suggested && Math.log(suggested.topics);
  const options = { title: `${name}: ${plot}`, fileTitle: name, columns: ["topics", key], ticks, marked };
  onWidth(node, (width) => refill(node, lineChart(points, { width, ...options })));
}
