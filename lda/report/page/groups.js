// A topic's proportion in each group of documents. A metadata column defines the groups.

/** The groups that have documents, as the points of a chart. */
function groupPoints(grouping, topic) {
  const first = topic.index * grouping.labels.length;
  const point = (label, x) => {
    const [y, low, high] = ["per100k", "lows", "highs"].map((key) => grouping[key][first + x] / 1e5);
    return { x, label, y, ...(high >= 0 && { low, high }) };
  };
  return grouping.labels
    .map(point)
    .filter((p) => grouping.documents[p.x] > 0);
}

const largestFirst = (points) => [...points].sort((a, b) => b.y - a.y);

function groupChart(grouping, topic, width) {
  const points = groupPoints(grouping, topic);
  const title = `Proportion of the words, by ${grouping.name}, with 95% intervals`;
  const fileTitle = `Topic ${topic.id} by ${grouping.name}`;
  const columns = [grouping.name, "proportion"];
  if (grouping.kind !== "category") {
    // Round numbers get the labels, if there are enough of them.
    const all = grouping.labels.map((label, x) => ({ x, label }));
    const round = all.filter(({ label }) => /^\d+0$|^\d{4}-01$/.test(label));
    const ticks = round.length >= 3 ? round : all;
    const format = (y) => `${Number((100 * y).toPrecision(3))}%`;
    return lineChart(points, { width, title, fileTitle, columns, ticks, format, area: true });
  }
  const shown = largestFirst(points).slice(0, 12);
  const most = Math.max(...shown.map((p) => Math.min(p.high ?? p.y, 1.5 * shown[0].y))) || 1;
  const tip = (p) =>
    counted(grouping.documents[p.x], "document") +
    (p.high === undefined ? "" : `; ${percent(p.low)} to ${percent(p.high)}`);
  const row = (p) =>
    html(
      "div",
      { class: "row", title: tip(p) },
      isolated(p.label),
      bar(p.y / most, 0, p.high !== undefined && [p.low / most, Math.min(p.high / most, 1)]),
      html("span", { class: "figure" }, percent(p.y)),
    );
  const note = shown.length < points.length && `the highest ${shown.length} of ${points.length}`;
  const all = largestFirst(points);
  const saves = downloadButtons(fileTitle, () => barDrawing(all, percent, topic.hue), () => figuresOf(all, columns));
  const caption = html("figcaption", {}, isolated(title), html("span", { class: "muted" }, note), saves);
  return html("figure", { class: "chart" }, caption, shown.map(row));
}

/** For a row of the list: the trend, or a category that has more of the topic than chance would give. */
function groupSummary(grouping, topic) {
  if (grouping.kind !== "category") return sparkline(groupPoints(grouping, topic));
  return html("bdi", { class: "peak muted" }, grouping.labels[grouping.peaks[topic.index]] ?? "");
}
