// The map of topics: a circle for each, with panning and zooming.

const MAP_WIDTH = 640;
const MAP_HEIGHT = 520;

class TopicMap {
  constructor(node, topics, onChoose) {
    layOut(topics, MAP_WIDTH, MAP_HEIGHT);
    Object.assign(this, { node, view: { x: 0, y: 0, zoom: 1 }, dragged: 0 });
    this.bySize = [...topics].sort((a, b) => b.r - a.r);
    this.circles = new Map();
    for (const t of topics) {
      const click = () => this.dragged < 6 && onChoose(t);
      const attributes = { cx: t.x, cy: t.y, r: t.r, style: `--hue:${t.hue}`, "data-topic": t.id };
      const tip = svg("title", {}, `${t.title}, ${percent(t.proportion)}\n${t.best.slice(0, 8).join(" ")}`);
      this.circles.set(t, svg("circle", { ...attributes, click }, tip));
    }
    this.labels = svg("g", { class: "labels" });
    refill(node, [...this.circles.values()], this.labels);
    this.listen();
    onWidth(node, () => this.draw());
  }

  listen() {
    let last = null;
    this.node.addEventListener("pointerdown", (event) => {
      last = event;
      this.dragged = 0;
    });
    this.node.addEventListener("pointermove", (event) => {
      if (!event.buttons || last?.pointerId !== event.pointerId || this.view.zoom === 1) return;
      const [dx, dy] = [event.clientX - last.clientX, event.clientY - last.clientY];
      last = event;
      this.dragged += Math.abs(dx) + Math.abs(dy);
      this.view.x -= dx / this.pixels();
      this.view.y -= dy / this.pixels();
      this.draw();
    });
    // A pinch on a touchpad comes as a wheel with Ctrl. The plain wheel scrolls the page.
    const pinch = (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      const box = this.node.getBoundingClientRect();
      const x = this.view.x + (event.clientX - box.left) / this.pixels();
      const y = this.view.y + (event.clientY - box.top) / this.pixels();
      this.zoom(Math.exp(clamp(-event.deltaY / 100, -0.4, 0.4)), { x, y });
    };
    this.node.addEventListener("wheel", pinch, { passive: false });
  }

  /** Screen pixels in a unit of the map. */
  pixels() {
    return (this.node.clientWidth * this.view.zoom) / MAP_WIDTH;
  }

  isInView(t, margin) {
    const { x, y, zoom } = this.view;
    const within = (at, start, size) => at > start - margin && at < start + size / zoom + margin;
    return within(t.x, x, MAP_WIDTH) && within(t.y, y, MAP_HEIGHT);
  }

  /** Zooms around `anchor`: by default the chosen topic if it is in view, or else the centre. */
  zoom(factor, anchor = this.isInView(this.chosen, 0) ? this.chosen : null) {
    const { x, y, zoom: old } = this.view;
    const at = anchor ?? { x: x + MAP_WIDTH / old / 2, y: y + MAP_HEIGHT / old / 2 };
    const zoom = clamp(old * factor, 1, 32);
    this.view = { x: at.x - ((at.x - x) * old) / zoom, y: at.y - ((at.y - y) * old) / zoom, zoom };
    this.draw();
  }

  draw() {
    if (this.node.clientWidth === 0) return;
    const view = this.view;
    const [width, height] = [MAP_WIDTH / view.zoom, MAP_HEIGHT / view.zoom];
    view.x = clamp(view.x, 0, MAP_WIDTH - width);
    view.y = clamp(view.y, 0, MAP_HEIGHT - height);
    this.node.setAttribute("viewBox", `${view.x} ${view.y} ${width} ${height}`);
    this.node.classList.toggle("zoomed", view.zoom > 1);
    this.drawLabels();
  }

  /** The largest topics come first, and a label that would cover another is left out. */
  drawLabels() {
    const pixels = this.pixels();
    const placed = [];
    for (const t of this.bySize) {
      if (!this.isInView(t, t.r) || this.matches?.has(t) === false) continue;
      const label = labelOf(t, pixels);
      const covers = (other) =>
        Math.abs(other.x - label.x) < (other.width + label.width) / 2 &&
        Math.abs(other.y - label.y) < (other.height + label.height) / 2;
      if (!placed.some(covers)) placed.push(label);
    }
    const texts = ({ x, y, size, lines }) =>
      lines.map((line, i) => {
        const dy = ((i - (lines.length - 1) / 2) * 1.15 + 0.33) * size;
        const kind = i === 0 && lines.length > 1 ? "number" : null;
        return svg("text", { x, y: y + dy, "font-size": size, class: kind }, line);
      });
    refill(this.labels, placed.map(texts));
  }

  /** `matches` has the topics that a search found, or is null. */
  mark(chosen, matches) {
    const isNew = chosen !== this.chosen;
    Object.assign(this, { chosen, matches });
    for (const [t, circle] of this.circles) {
      circle.classList.toggle("chosen", t === chosen);
      circle.classList.toggle("flagged", t.flags.length > 0);
      circle.classList.toggle("faint", matches !== null && !matches.has(t));
    }
    if (isNew && !this.isInView(chosen, 0)) {
      this.view.x = chosen.x - MAP_WIDTH / this.view.zoom / 2;
      this.view.y = chosen.y - MAP_HEIGHT / this.view.zoom / 2;
    }
    this.draw();
  }
}

/** A topic's number and the words that fit its circle. A small circle gets just one word. */
function labelOf(t, pixels) {
  const radius = t.r * pixels;
  const size = clamp(radius / 3.6, 10, 14);
  const count = clamp(Math.floor(radius / size + 0.3) - 1, 0, 3);
  const room = count > 0 ? Math.max(10, Math.floor((3.4 * radius) / size)) : 12;
  const words = (t.name ? [t.name] : t.best).slice(0, count || 1).map((w) => shortened(w, room));
  const lines = count > 0 || words.length === 0 ? [String(t.id), ...words] : words;
  const unit = size / pixels;
  const margin = radius < 12 ? 2 : 0;
  const width = 0.56 * unit * Math.max(...lines.map((line) => sum(letterWidths(line))));
  const x = clamp(t.x, width / 2, MAP_WIDTH - width / 2);
  const height = (1.1 * lines.length + margin) * unit;
  return { x, y: t.y, size: unit, lines, width: width + margin * unit, height };
}

/** The width of each letter: 2 for East Asian letters, and 1 for others. */
const letterWidths = (word) => [...word].map((letter) => (letter.codePointAt(0) >= 0x2e80 ? 2 : 1));

function shortened(word, room) {
  const widths = letterWidths(word);
  if (sum(widths) <= room) return word;
  return `${[...word].filter((_, i) => sum(widths.slice(0, i + 1)) < room).join("")}…`;
}
