// The table and plots of runs with different numbers of topics.

const runs = [...data.runs].sort((a, b) => a.topics - b.topics);
const columns = [
  { key: "perplexity", name: "Held-out perplexity", decimals: 1, best: Math.min, plot: "lower is better" },
  { key: "npmi", name: "Coherence (NPMI)", decimals: 3, best: Math.max, plot: "higher is better" },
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
  const link = data.links ? html("a", { href: `k${run.topics}/report.html` }, label) : label;
  return html("tr", {}, html("th", { scope: "row" }, link), columns.map(cell));
}

const headings = ["Topics", ...columns.map(({ name }) => name)];
refill(byId("runs"), html("tr", {}, headings.map((name) => html("th", {}, name))), runs.map(runRow));
byId("no-perplexity").hidden = columns.some(({ key }) => key === "perplexity");

for (const { key, name, plot } of columns.filter((column) => column.plot)) {
  const known = runs.filter((run) => run[key] !== null);
  const ticks = known.map((run) => ({ x: Math.log(run.topics), label: whole(run.topics) }));
  const points = known.map((run, i) => ({ ...ticks[i], y: run[key] }));
  const node = html("div");
  byId("plots").append(html("section", { class: "card" }, node));
  onWidth(node, (width) => refill(node, lineChart(points, { width, title: `${name}: ${plot}`, ticks })));
}
