// Line charts and bars.

/** About `count` round numbers that enclose the range. */
function roundTicks(least, most, count) {
  const rough = (most - least || Math.abs(most) || 1) / count;
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * [1, 2, 5, 10].find((factor) => factor * unit >= rough);
  const first = Math.floor(least / step);
  const length = Math.max(2, Math.ceil(most / step) - first + 1);
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}

const plainNumber = (y) =>
  y.toLocaleString("en", { maximumSignificantDigits: 6 }).replace("-", "−");

/**
 * `points` are {x, y, label} with rising x, and `ticks` {x, label}: those that fit are drawn.
 * `spans` are {name, end}: named parts of the x axis, each from the end of the one before.
 * The label and value of the point nearest the pointer are shown above the chart.
 */
function lineChart(points, { width, title, ticks, format = plainNumber, area = false, spans = [] }) {
  const [height, left, right, top, bottom] = [180, 50, 22, 10, 24];
  const ys = points.map((p) => p.y);
  const least = area ? 0 : Math.min(...ys);
  const isCount = !area && ys.every(Number.isInteger);
  const levels = roundTicks(least, Math.max(...ys, isCount ? least + 4 : least), 4);
  const scale = (from, to, start, end) => (value) =>
    start + (end - start) * (to === from ? 0.5 : (value - from) / (to - from));
  const toX = scale(points[0].x, points.at(-1).x, left, width - right);
  const toY = scale(levels[0], levels.at(-1), height - bottom, top);
  const line = points.map((p) => `${toX(p.x)},${toY(p.y)}`).join(" ");
  const floor = `${toX(points.at(-1).x)},${toY(0)} ${toX(points[0].x)},${toY(0)}`;

  let free = -Infinity;
  const labels = ticks.filter(({ x, label }) => {
    const half = 3.5 * label.length;
    if (x < points[0].x || x > points.at(-1).x || toX(x) - half < free) return false;
    free = toX(x) + half + 18;
    return toX(x) + half < width;
  });

  const bands = spans.map(({ name, end }, i) => {
    const [from, to] = [toX(i === 0 ? points[0].x : spans[i - 1].end), toX(end)];
    const middle = { class: "span", x: (from + to) / 2, y: height - bottom - 6 };
    return [
      i > 0 && svg("line", { class: "grid", x1: from, x2: from, y1: top, y2: height - bottom }),
      to - from > 4 * name.length && svg("text", { ...middle, "text-anchor": "middle" }, name),
    ];
  });

  const reading = html("span", { class: "muted" });
  const cursor = svg("circle", { class: "cursor", r: 0 });
  const follow = (event) => {
    const x = event.clientX - event.currentTarget.getBoundingClientRect().left;
    const p = points.reduce((a, b) => (Math.abs(toX(b.x) - x) < Math.abs(toX(a.x) - x) ? b : a));
    filled(cursor, { cx: toX(p.x), cy: toY(p.y), r: 4.5 }, []);
    refill(reading, `${p.label}: ${format(p.y)}`);
  };
  const plot = svg(
    "svg",
    { width, height, role: "img", "aria-label": title, pointermove: follow, pointerdown: follow },
    levels.map((y) => [
      svg("line", { class: "grid", x1: left, x2: width - right, y1: toY(y), y2: toY(y) }),
      svg("text", { x: left - 8, y: toY(y) + 4, "text-anchor": "end" }, format(y)),
    ]),
    labels.map((t) => svg("text", { x: toX(t.x), y: height - 6, "text-anchor": "middle" }, t.label)),
    bands,
    area && svg("polygon", { class: "area", points: `${line} ${floor}` }),
    svg("polyline", { class: "line", points: line }),
    points.length <= 20 &&
      points.map((p) => svg("circle", { class: "dot", cx: toX(p.x), cy: toY(p.y), r: 3 })),
    cursor,
  );
  return html("figure", { class: "chart" }, html("figcaption", {}, isolated(title), reading), plot);
}

function sparkline(points) {
  const most = Math.max(...points.map((p) => p.y)) || 1;
  const span = points.at(-1).x - points[0].x || 1;
  const line = points.map((p) => `${(100 * (p.x - points[0].x)) / span},${23 - (22 * p.y) / most}`);
  return svg(
    "svg",
    { class: "spark", viewBox: "0 0 100 24", preserveAspectRatio: "none", "aria-hidden": true },
    svg("polygon", { class: "area", points: `${line.join(" ")} 100,24 0,24` }),
    svg("polyline", { class: "line", points: line.join(" ") }),
  );
}

/** A bar of length `part`, over a paler one of length `all`. Both are from 0 to 1. */
const bar = (part, all = 0) =>
  html(
    "span",
    { class: "bar" },
    html("i", { class: "all", style: `width:${100 * all}%` }),
    html("i", { style: `width:${100 * part}%` }),
  );
