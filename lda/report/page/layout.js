// Places the topics on the map. The same data always give the same layout.

/** With at most this many topics, the layout is refined further, in quadratic time. */
const FEW_TOPICS = 200;

/** Linked points attract and random pairs repel, as in LargeVis (Tang et al. 2016). */
function embed(points, links) {
  let state = 1;
  const random = () => (state = (Math.imul(state, 1664525) + 1013904223) | 0) / 2 ** 32 + 0.5;
  const push = (p, q, rate, attracts) => {
    const dx = p.x - q.x;
    const dy = p.y - q.y;
    const square = dx * dx + dy * dy;
    const force = (attracts ? -1 : 1 / (0.01 + square)) / (1 + square);
    p.x += rate * clamp(force * dx, -4, 4);
    p.y += rate * clamp(force * dy, -4, 4);
  };
  for (const p of points) Object.assign(p, { x: 10 * random(), y: 10 * random() });
  const rounds = points.length <= FEW_TOPICS ? 600 : 200;
  for (let round = 0; round < rounds; round++) {
    const rate = 1 - round / rounds;
    for (const { from, to, weight } of links) {
      if (random() > weight) continue;
      push(from, to, rate, true);
      push(to, from, rate, true);
      for (let i = 0; i < 3; i++) push(from, points[Math.floor(random() * points.length)], rate, false);
    }
  }
}

/** Gives each point a part of the box in proportion to its area, keeping their order. */
function spread(points, box) {
  if (points.length === 1) {
    Object.assign(points[0], { x: (box.x[0] + box.x[1]) / 2, y: (box.y[0] + box.y[1]) / 2 });
    return;
  }
  const axis = box.x[1] - box.x[0] >= box.y[1] - box.y[0] ? "x" : "y";
  const sorted = [...points].sort((p, q) => p[axis] - q[axis]);
  const halves = [sorted.slice(0, sorted.length >> 1), sorted.slice(sorted.length >> 1)];
  const [first, second] = halves.map((half) => sum(half.map((p) => p.r * p.r)));
  const [start, end] = box[axis];
  const cut = start + ((end - start) * first) / (first + second);
  spread(halves[0], { ...box, [axis]: [start, cut] });
  spread(halves[1], { ...box, [axis]: [cut, end] });
}

/** Swaps the places of two points wherever that shortens their links. It tries every pair. */
function untangle(points, links) {
  const linksOf = points.map((p) => links.filter(({ from, to }) => from === p || to === p));
  const length = (i) => {
    let total = 0;
    for (const { from, to, weight } of linksOf[i]) {
      total += weight * Math.sqrt((from.x - to.x) ** 2 + (from.y - to.y) ** 2);
    }
    return total;
  };
  const swap = (p, q) => ([p.x, p.y, q.x, q.y] = [q.x, q.y, p.x, p.y]);
  for (let round = 0; round < 4; round++) {
    points.forEach((p, i) => {
      for (let j = 0; j < i; j++) {
        if (Math.max(p.r, points[j].r) > 1.5 * Math.min(p.r, points[j].r)) continue;
        const before = length(i) + length(j);
        swap(p, points[j]);
        if (length(i) + length(j) >= before) swap(p, points[j]);
      }
    });
  }
}

/** Pushes overlapping circles apart, and keeps them in the map. */
function separate(points, width, height, gap) {
  for (let round = 0, moved = true; moved && round < 150; round++) {
    moved = false;
    points.sort((p, q) => p.x - p.r - (q.x - q.r));
    points.forEach((p, i) => {
      for (let j = i + 1; j < points.length && points[j].x - points[j].r < p.x + p.r + gap; j++) {
        const q = points[j];
        const dx = q.x - p.x || 0.01;
        const dy = q.y - p.y || 0.01;
        const distance = Math.sqrt(dx * dx + dy * dy);
        const overlap = p.r + q.r + gap - distance;
        if (overlap < 0.1 * gap) continue;
        moved = true;
        const step = overlap / distance / (p.r + q.r);
        p.x -= dx * step * q.r;
        p.y -= dy * step * q.r;
        q.x += dx * step * p.r;
        q.y += dy * step * p.r;
      }
    });
    for (const p of points) {
      p.x = clamp(p.x, p.r + gap, width - p.r - gap);
      p.y = clamp(p.y, p.r + gap, height - p.r - gap);
    }
  }
}

/** Sets x, y, r and hue of each topic. Area shows proportion, and neighbours get similar hues. */
function layOut(topics, width, height) {
  const mean = sum(topics.map((t) => t.proportion)) / topics.length || 1;
  const sizes = topics.map((t) => Math.max(t.proportion, 0.08 * mean));
  const unit = Math.min(
    (0.54 * width * height) / Math.PI / sum(sizes),
    (0.28 * height) ** 2 / Math.max(...sizes),
  );
  const points = sizes.map((size) => ({ x: 0.5, y: 0.5, r: Math.sqrt(unit * size), hue: 0 }));
  const links = topics.flatMap((t) =>
    t.near.map(({ topic, similarity }) => ({
      from: points[t.index],
      to: points[topic.index],
      weight: (similarity / (t.near[0].similarity || 1)) ** 2,
    })),
  );
  embed(points, links);
  spread(points, { x: [-width / 2, width / 2], y: [-height / 2, height / 2] });
  if (points.length <= FEW_TOPICS) untangle(points, links);
  for (const p of points) {
    const [u, v] = [(2 * p.x) / width, (2 * p.y) / height];
    p.hue = Math.round(400 + (Math.atan2(v, u) * 180) / Math.PI) % 360;
    // Rounds the corners off.
    p.x = width / 2 + p.x * Math.sqrt(1 - 0.3 * v * v);
    p.y = height / 2 + p.y * Math.sqrt(1 - 0.3 * u * u);
  }
  separate([...points], width, height, 0.1 * Math.sqrt(unit * mean));
  for (const t of topics) Object.assign(t, points[t.index]);
}
