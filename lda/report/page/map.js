// The map of topics: a circle for each, with panning and zooming.

const MAP_WIDTH = 640;
const MAP_HEIGHT = 520;

class TopicMap {
  constructor(node, topics, choose) {
    layOut(topics, MAP_WIDTH, MAP_HEIGHT);
    Object.assign(this, { node, topics, view: { x: 0, y: 0, zoom: 1 }, dragged: 0 });
    this.circles = new Map();
    for (const t of topics) {
      const click = () => this.dragged < 6 && choose(t);
      const attributes = { cx: t.x, cy: t.y, r: t.r, style: `--hue:${t.hue}`, "data-topic": t.id };
      const tip = svg("title", {}, `${t.title}, ${percent(t.share)}\n${t.best.slice(0, 8).join(" ")}`);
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

  sees(t, margin) {
    const { x, y, zoom } = this.view;
    const within = (at, start, size) => at > start - margin && at < start + size / zoom + margin;
    return within(t.x, x, MAP_WIDTH) && within(t.y, y, MAP_HEIGHT);
  }

  /** Keeps `still` in its place: by default the chosen topic if it is in view, or else the centre. */
  zoom(factor, still = this.sees(this.chosen, 0) ? this.chosen : null) {
    const { x, y, zoom: old } = this.view;
    const at = still ?? { x: x + MAP_WIDTH / old / 2, y: y + MAP_HEIGHT / old / 2 };
    const zoom = clamp(old * factor, 1, 32);
    this.view = { x: at.x - ((at.x - x) * old) / zoom, y: at.y - ((at.y - y) * old) / zoom, zoom };
    this.draw();
  }

  draw() {
    const view = this.view;
    const [width, height] = [MAP_WIDTH / view.zoom, MAP_HEIGHT / view.zoom];
    view.x = clamp(view.x, 0, MAP_WIDTH - width);
    view.y = clamp(view.y, 0, MAP_HEIGHT - height);
    this.node.setAttribute("viewBox", `${view.x} ${view.y} ${width} ${height}`);
    this.node.classList.toggle("zoomed", view.zoom > 1);
    const pixels = this.pixels();
    const legible = this.topics.filter((t) => t.r * pixels >= 11 && this.sees(t, t.r));
    refill(this.labels, legible.map((t) => this.label(t, pixels)));
  }

  /** The topic's number, and as many of its words as its circle holds. */
  label(t, pixels) {
    const radius = t.r * pixels;
    const size = clamp(radius / 3.6, 9.5, 14);
    const words = (t.name ? [t.name] : t.best).slice(0, clamp(Math.floor(radius / size) - 1, 0, 3));
    const room = Math.floor((1.8 * radius) / size / 0.54);
    const lines = [String(t.id), ...words.map((word) => shortened(word, room))];
    return lines.map((line, i) => {
      const y = t.y + ((i - (lines.length - 1) / 2) * 1.15 + 0.33) * (size / pixels);
      const kind = i === 0 && words.length > 0 ? "number" : null;
      return svg("text", { x: t.x, y, "font-size": size / pixels, class: kind }, line);
    });
  }

  /** `matches` has the topics that a search found, or is null. */
  mark(chosen, matches) {
    const isNew = chosen !== this.chosen;
    this.chosen = chosen;
    for (const [t, circle] of this.circles) {
      circle.classList.toggle("chosen", t === chosen);
      circle.classList.toggle("flagged", t.flags.length > 0);
      circle.classList.toggle("faint", matches !== null && !matches.has(t));
    }
    if (!isNew || this.sees(chosen, 0)) return;
    this.view.x = chosen.x - MAP_WIDTH / this.view.zoom / 2;
    this.view.y = chosen.y - MAP_HEIGHT / this.view.zoom / 2;
    this.draw();
  }
}

/** `word` within the width of `room` Latin letters. East Asian ones take two. */
function shortened(word, room) {
  const letters = [...word];
  const widths = letters.map((letter) => (letter.codePointAt(0) >= 0x2e80 ? 2 : 1));
  if (sum(widths) <= room) return word;
  return `${letters.filter((_, i) => sum(widths.slice(0, i + 1)) < room).join("")}…`;
}
