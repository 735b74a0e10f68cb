// Every node is made here, and strings only ever become text nodes: users' text is never markup.

const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value !== null) node.setAttribute(name, value);
  }
  return refill(node, children);
}

/** Children may be nested arrays. Those that are null or false are left out. */
function refill(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter((c) => c !== null && c !== false));
  return node;
}

const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
/** Wraps users' text, so that right-to-left text does not reorder what is around it. */
const isolated = (text) => html("bdi", {}, text);

const whole = (x) => x.toLocaleString("en", { maximumFractionDigits: 0 });
const fixed = (x, decimals) => (x === null ? "–" : x.toFixed(decimals).replace("-", "−"));
const percent = (x) => (x === 0 ? "0%" : `${(100 * x).toPrecision(x >= 0.995 ? 3 : 2)}%`);
const counted = (n, noun) => `${whole(n)} ${noun}${n === 1 ? "" : "s"}`;
const sum = (values) => values.reduce((a, b) => a + b, 0);
const clamp = (x, least, most) => Math.min(Math.max(x, least), most);

/** Calls `draw` with the width of `node` whenever that changes. */
function onWidth(node, draw) {
  let drawn = 0;
  const redraw = () => {
    if (node.clientWidth > 0 && node.clientWidth !== drawn) draw((drawn = node.clientWidth));
  };
  window.addEventListener("resize", redraw);
  redraw();
}

/** Prepares text for matching: lower case, no accents, and spaces for underscores. */
const folded = (text) =>
  text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").replaceAll("_", " ").toLowerCase();
