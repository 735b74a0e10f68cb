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
 * A point may have an interval, {low, high}, which is drawn as a band. `columns` names x and y in
 * the CSV file, where a point's x is its `key`, or else its label. `marked` is an x to point out.
 * `spans` are {name, end}: named parts of the x axis, each from the end of the one before.
 * The label and value of the point nearest the pointer are shown above the chart.
 */
function lineChart(points, options) {
  const { width, title, ticks, columns, format = plainNumber, area = false, spans = [], marked } = options;
  const [height, left, right, top, bottom] = [180, 50, 22, 10, 24];
  const ys = points.map((p) => p.y);
  const least = area ? 0 : Math.min(...points.map((p) => p.low ?? p.y));
  // A period of very few documents has a band so wide that it would flatten the line.
  const ranged = points.filter((p) => p.high !== undefined);
  const tops = ranged.map((p) => Math.min(p.high, 1.5 * Math.max(...ys)));
  const isCount = !area && ys.every(Number.isInteger);
  const levels = roundTicks(least, Math.max(...ys, ...tops, isCount ? least + 4 : least), 4);
  const scale = (from, to, start, end) => (value) =>
    start + (end - start) * (to === from ? 0.5 : (value - from) / (to - from));
  const toX = scale(points[0].x, points.at(-1).x, left, width - right);
  const toY = scale(levels[0], levels.at(-1), height - bottom, top);
  const line = points.map((p) => `${toX(p.x)},${toY(p.y)}`).join(" ");
  const floor = `${toX(points.at(-1).x)},${toY(0)} ${toX(points[0].x)},${toY(0)}`;
  const edge = (side) => ranged.map((p) => `${toX(p.x)},${toY(Math.min(p[side], levels.at(-1)))}`);
  const band = [...edge("high"), ...edge("low").reverse()].join(" ");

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
    refill(reading, `${p.label}: ${format(p.y)}`, p.high !== undefined && ` (${format(p.low)} to ${format(p.high)})`);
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
    ranged.length > 1 && svg("polygon", { class: "band", points: band }),
    area && ranged.length <= 1 && svg("polygon", { class: "area", points: `${line} ${floor}` }),
    marked !== undefined &&
      svg("line", { class: "marked", x1: toX(marked), x2: toX(marked), y1: top, y2: height - bottom }),
    svg("polyline", { class: "line", points: line }),
    points.length <= 20 &&
      points.map((p) => svg("circle", { class: "dot", cx: toX(p.x), cy: toY(p.y), r: 3 })),
    cursor,
  );
  const saves = downloadButtons(options.fileTitle ?? title, () => plot, () => figuresOf(points, columns));
  return html("figure", { class: "chart" }, html("figcaption", {}, isolated(title), reading, saves), plot);
}

/** The rows of a chart's CSV file. */
function figuresOf(points, columns) {
  const isRanged = points.some((p) => p.high !== undefined);
  return [
    [...columns, ...(isRanged ? ["low", "high"] : [])],
    ...points.map((p) => [p.key ?? p.label, p.y, ...(isRanged ? [p.low ?? null, p.high ?? null] : [])]),
  ];
}

/** The page makes its bars of HTML, which wraps on a phone. This draws the same for a file. */
function barDrawing(points, format, hue) {
  const [left, length, row] = [190, 330, 20];
  const most = Math.max(...points.map((p) => p.all ?? p.high ?? p.y)) || 1;
  const toX = (value) => left + (length * value) / most;
  const draw = (p, i) => {
    const y = row * i + 14;
    const box = (kind, value) => svg("rect", { class: kind, x: left, y: y - 6, width: toX(value) - left, height: 12 });
    return [
      svg("text", { x: left - 8, y: y + 4, "text-anchor": "end" }, [...p.label].slice(0, 28).join("")),
      p.all !== undefined && box("all", p.all),
      box("dot", p.y),
      p.high !== undefined && svg("line", { class: "interval", x1: toX(p.low), x2: toX(p.high), y1: y, y2: y }),
      svg("text", { x: left + length + 8, y: y + 4 }, format(p.y)),
    ];
  };
  return svg("svg", { width: left + length + 70, height: row * points.length + 8, "data-hue": hue }, points.map(draw));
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

/** A bar of length `part`, over a paler one of length `all`, with any interval. All are from 0 to 1. */
const bar = (part, all = 0, interval = null) =>
  html(
    "span",
    { class: "bar" },
    html("i", { class: "all", style: `width:${100 * all}%` }),
    html("i", { style: `width:${100 * part}%` }),
    interval && html("i", { class: "interval", style: `left:${100 * interval[0]}%;right:${100 - 100 * interval[1]}%` }),
  );
