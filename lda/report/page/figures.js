// Figures of many topics at once, for a paper. Each has its title and its axes' names in the drawing.

const FIGURE_TOPICS = 24;
const OVERLAID_TOPICS = 6;

const shortLabel = (topic, length) => {
  const letters = [...`${topic.id}: ${topic.name || topic.best.slice(0, 3).join(" ")}`];
  return letters.length > length ? `${letters.slice(0, length - 1).join("")}…` : letters.join("");
};
const percentTick = (y) => `${plainNumber(Number((100 * y).toPrecision(3)))}%`;
const linear = (from, to, start, end) => (value) => start + ((end - start) * (value - from)) / (to - from || 1);
const textAt = (x, y, anchor, text, more = {}) => svg("text", { x, y, "text-anchor": anchor, ...more }, text);
const largestTopics = (all, count) => [...all].sort((a, b) => b.proportion - a.proportion).slice(0, count);

function titledDrawing(width, height, { title, across, up }, ...parts) {
  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": title },
    textAt(width / 2, 18, "middle", title, { class: "title" }),
    textAt(width / 2, height - 6, "middle", across),
    textAt(0, 0, "middle", up, { transform: `translate(12 ${height / 2}) rotate(-90)` }),
    parts,
  );
}

/** Each topic's difference between two groups. Newcombe's method joins their intervals. */
function differenceFigure(grouping, all, level, baseline) {
  const rows = largestTopics(all, FIGURE_TOPICS)
    .map((topic) => {
      const points = groupPoints(grouping, topic);
      const [a, b] = [level, baseline].map((x) => points.find((p) => p.x === x));
      const y = a.y - b.y;
      return { topic, y, low: y - Math.hypot(a.y - a.low, b.high - b.y), high: y + Math.hypot(a.high - a.y, b.y - b.low) };
    })
    .sort((a, b) => b.y - a.y);
  const ends = rows.flatMap((row) => [row.y, row.low, row.high]).filter(Number.isFinite);
  const ticks = roundTicks(Math.min(0, ...ends), Math.max(0, ...ends), 5);
  const [width, left, top, step] = [640, 220, 44, 18];
  const bottom = top + step * rows.length;
  const toX = linear(ticks[0], ticks.at(-1), left, width - 24);
  const names = {
    title: `${grouping.name}: ${grouping.labels[level]}, compared with ${grouping.labels[baseline]}`,
    across: "Difference in the proportion of words, with 95% interval",
    up: "Topic",
  };
  const drawing = titledDrawing(
    width,
    bottom + 40,
    names,
    ticks.map((x) => [
      svg("line", { class: x === 0 ? "marked" : "grid", x1: toX(x), x2: toX(x), y1: top - 12, y2: bottom - 4 }),
      textAt(toX(x), bottom + 12, "middle", percentTick(x)),
    ]),
    rows.map(({ topic, y, low, high }, i) => [
      textAt(left - 10, top + step * i + 4, "end", shortLabel(topic, 30)),
      Number.isFinite(low) && svg("polyline", { class: "line", points: [low, high].map((x) => `${toX(x)},${top + step * i}`).join(" ") }),
      svg("circle", { class: "dot", cx: toX(y), cy: top + step * i, r: 3.5 }),
    ]),
  );
  const cells = rows.map(({ topic, y, low, high }) => [topic.id, topic.name, ...[y, low, high].map((x) => (Number.isFinite(x) ? x : null))]);
  return { title: names.title, drawing, table: [["topic", "name", "difference", "low", "high"], ...cells] };
}

/** Some topics' lines and bands in one box, which is {x, y, width, height}. */
function trendPanel(grouping, shown, box, hueOf) {
  const curves = shown.map((topic) => groupPoints(grouping, topic));
  const levels = roundTicks(0, 1.1 * Math.max(...curves.flat().map((p) => p.y)), box.height > 150 ? 5 : 2);
  const [first, last] = [curves[0][0].x, curves[0].at(-1).x];
  const toX = linear(first, last, box.x, box.x + box.width);
  const toY = linear(0, levels.at(-1), box.y + box.height, box.y);
  const path = (points, side) => points.map((p) => `${toX(p.x)},${toY(Math.min(p[side], levels.at(-1)))}`);
  const parts = Math.min(last - first, Math.ceil(box.width / 110));
  const ticks = Array.from({ length: parts + 1 }, (_, i) => Math.round(first + (i * (last - first)) / parts));
  const anchor = (x) => (box.width > 200 ? "middle" : { [first]: "start", [last]: "end" }[x] ?? "middle");
  return [
    levels.map((y) => [
      svg("line", { class: "grid", x1: box.x, x2: box.x + box.width, y1: toY(y), y2: toY(y) }),
      textAt(box.x - 5, toY(y) + 4, "end", percentTick(y)),
    ]),
    (box.width > 200 ? ticks : [first, last]).map((x) => textAt(toX(x), box.y + box.height + 14, anchor(x), grouping.labels[x])),
    curves.map((points, i) => {
      const ranged = points.filter((p) => p.high !== undefined);
      return svg(
        "g",
        { style: `--hue:${hueOf(i)}` },
        svg("polygon", { class: "band faint", points: [...path(ranged, "high"), ...path(ranged, "low").reverse()].join(" ") }),
        svg("polyline", { class: "line", points: path(points, "y").join(" ") }),
      );
    }),
  ];
}

function trendFigure(grouping, shown, width, height, parts) {
  const names = { title: `Topics by ${grouping.name}, with 95% intervals`, across: grouping.name, up: "Proportion of the words" };
  const cells = shown.flatMap((topic) =>
    groupPoints(grouping, topic).map((p) => [topic.id, topic.name, p.label, p.y, p.low ?? null, p.high ?? null]),
  );
  const table = [["topic", "name", grouping.name, "proportion", "low", "high"], ...cells];
  return { title: names.title, drawing: titledDrawing(width, height, names, parts), table };
}

/** The chosen topic, and the largest others. */
function overlaidFigure(grouping, all, chosen) {
  const shown = [...new Set([chosen, ...largestTopics(all, OVERLAID_TOPICS)])].slice(0, OVERLAID_TOPICS);
  const hueOf = (i) => [215, 20, 130, 290, 55, 340][i];
  const legend = shown.map((topic, i) => {
    const [x, y] = [62 + 195 * (i % 3), 40 + 16 * Math.floor(i / 3)];
    const key = svg("polyline", { class: "line", style: `--hue:${hueOf(i)}`, points: `${x},${y - 4} ${x + 14},${y - 4}` });
    return [key, textAt(x + 19, y, "start", shortLabel(topic, 27))];
  });
  const panel = trendPanel(grouping, shown, { x: 62, y: 74, width: 540, height: 240 }, hueOf);
  return trendFigure(grouping, shown, 640, 356, [legend, panel]);
}

function multiplesFigure(grouping, all) {
  const shown = largestTopics(all, FIGURE_TOPICS).sort((a, b) => a.id - b.id);
  const panels = shown.map((topic, i) => {
    const box = { x: 62 + 202 * (i % 3), y: 56 + 112 * Math.floor(i / 3), width: 156, height: 66 };
    return [textAt(box.x + 68, box.y - 10, "middle", shortLabel(topic, 28)), trendPanel(grouping, [topic], box, () => 215)];
  });
  return trendFigure(grouping, shown, 640, 52 + 112 * Math.ceil(shown.length / 3), panels);
}

/** `shown` are the topics of data.correlations, which has thousandths. */
function correlationFigure(shown, thousandths) {
  const value = (a, b) => thousandths[a * shown.length + b] / 1000;
  const pairs = shown.flatMap((_, a) => shown.map((__, b) => [a, b])).filter(([a, b]) => a !== b);
  const most = Math.max(0.1, ...pairs.map(([a, b]) => Math.abs(value(a, b))));
  const [left, top, side] = [210, 34, Math.min(360 / shown.length, 40)];
  const length = side * shown.length;
  const cell = (x, y, r, ...inside) => {
    const fill = `hsl(${r > 0 ? 215 : 15} 60% ${97 - (62 * Math.abs(r)) / most}%)`;
    return svg("rect", { x, y, width: side - 1, height: side - 1, fill }, inside);
  };
  const names = { title: "Correlations of the topics, allowing for their sum of one", across: "Topic", up: "Topic" };
  const drawing = titledDrawing(
    left + length + side + 60,
    top + Math.max(length, 3 * side) + 40,
    names,
    shown.map((topic, i) => [
      textAt(left - 6, top + side * (i + 0.5) + 4, "end", shortLabel(topic, 29)),
      textAt(left + side * (i + 0.5), top + length + 13, "middle", String(topic.id)),
    ]),
    pairs.map(([a, b]) => cell(left + side * b, top + side * a, value(a, b), svg("title", {}, fixed(value(a, b), 2)))),
    [most, 0, -most].map((r, i) => [
      cell(left + length + 14, top + side * i, r),
      textAt(left + length + side + 18, top + side * (i + 0.5) + 4, "start", fixed(r, 2)),
    ]),
  );
  const cells = pairs.filter(([a, b]) => a < b).map(([a, b]) => [shown[a].id, shown[b].id, value(a, b)]);
  return { title: "Correlations of the topics", drawing, table: [["topic", "other", "correlation"], ...cells] };
}

/** The figures that the data allow, as [name, a function of the chosen topic that makes it]. */
function figureChoices(all, allGroupings, byNumber) {
  const choices = allGroupings.flatMap((grouping) => {
    if (grouping.kind !== "category") {
      return [
        [`${grouping.name}: each topic`, () => multiplesFigure(grouping, all)],
        [`${grouping.name}: overlaid`, (chosen) => overlaidFigure(grouping, all, chosen)],
      ];
    }
    const [baseline, ...others] = groupPoints(grouping, all[0]).map((p) => p.x);
    return others.map((level) => [
      `${grouping.name}: ${grouping.labels[level]} − ${grouping.labels[baseline]}`,
      () => differenceFigure(grouping, all, level, baseline),
    ]);
  });
  const correlated = data.correlations.topics.map((id) => byNumber.get(id));
  if (correlated.length > 2) choices.push(["Correlations", () => correlationFigure(correlated, data.correlations.per1000)]);
  return choices;
}

function showFigure(make, chosen) {
  const { title, drawing, table } = make(chosen);
  refill(byId("save-figure"), downloadButtons(title, () => drawing, () => table));
  refill(byId("figure"), drawing);
}
