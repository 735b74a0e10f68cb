// A topic's proportion in each group of documents. A metadata column defines the groups.

/** The groups that have documents, as the points of a chart. */
function groupPoints(grouping, topic) {
  const first = topic.index * grouping.labels.length;
  return grouping.labels
    .map((label, x) => ({ x, label, y: grouping.per100k[first + x] / 1e5 }))
    .filter((p) => grouping.documents[p.x] > 0);
}

const largestFirst = (points) => [...points].sort((a, b) => b.y - a.y);

function groupChart(grouping, topic, width) {
  const points = groupPoints(grouping, topic);
  const title = `Proportion of the words, by ${grouping.name}`;
  if (grouping.kind !== "category") {
    // Round numbers get the labels, if there are enough of them.
    const all = grouping.labels.map((label, x) => ({ x, label }));
    const round = all.filter(({ label }) => /^\d+0$|^\d{4}-01$/.test(label));
    const ticks = round.length >= 3 ? round : all;
    return lineChart(points, { width, title, ticks, format: (y) => `${Number((100 * y).toPrecision(3))}%`, area: true });
  }
  const shown = largestFirst(points).slice(0, 12);
  const row = (p) =>
    html(
      "div",
      { class: "row", title: counted(grouping.documents[p.x], "document") },
      isolated(p.label),
      bar(p.y / (shown[0].y || 1)),
      html("span", { class: "figure" }, percent(p.y)),
    );
  const note = shown.length < points.length && `the highest ${shown.length} of ${points.length}`;
  const caption = html("figcaption", {}, isolated(title), html("span", { class: "muted" }, note));
  return html("figure", { class: "chart" }, caption, shown.map(row));
}

/** For a row of the list: the trend, or the category where the topic is largest. */
function groupSummary(grouping, topic) {
  const points = groupPoints(grouping, topic);
  if (grouping.kind !== "category") return sparkline(points);
  const [best] = largestFirst(points);
  return html("bdi", { class: "peak muted" }, best.y > 0 ? best.label : "");
}
