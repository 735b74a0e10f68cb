// Places the topics on the map, in a way that the data alone decide.

/** Linked topics attract and random pairs repel, as in LargeVis (Tang et al. 2016). */
function embed(points, links) {
  let state = 1;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  for (const p of points) Object.assign(p, { x: 10 * random(), y: 10 * random() });
  const rounds = points.length <= 200 ? 600 : 200;
  for (let round = 0; round < rounds; round++) {
    const rate = 1 - round / rounds;
    const push = (p, q, force) => {
      const [dx, dy] = [p.x - q.x, p.y - q.y];
      const amount = force(dx * dx + dy * dy);
      p.x += rate * clamp(amount * dx, -4, 4);
      p.y += rate * clamp(amount * dy, -4, 4);
    };
    const attraction = (square) => -1 / (1 + square);
    const repulsion = (square) => 1 / ((0.01 + square) * (1 + square));
    for (const { from, to, weight } of links) {
      if (random() > weight) continue;
      push(from, to, attraction);
      push(to, from, attraction);
      for (let i = 0; i < 4; i++) push(from, points[Math.floor(random() * points.length)], repulsion);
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

/** Pushes overlapping circles apart, and keeps them in the map. */
function separate(points, width, height, gap) {
  for (let round = 0, moved = true; moved && round < 150; round++) {
    moved = false;
    points.sort((p, q) => p.x - p.r - (q.x - q.r));
    points.forEach((p, i) => {
      for (let j = i + 1; j < points.length && points[j].x - points[j].r < p.x + p.r + gap; j++) {
        const q = points[j];
        const [dx, dy] = [q.x - p.x || 0.01, q.y - p.y || 0.01];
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

/** Sets x, y, r and hue of each topic. Area follows share, and neighbours get like hues. */
function layOut(topics, width, height) {
  const links = topics.flatMap((from) =>
    from.near.map(({ topic, similarity }) => ({
      from,
      to: topic,
      weight: (similarity / (from.near[0].similarity || 1)) ** 2,
    })),
  );
  embed(topics, links);

  const mean = sum(topics.map((t) => t.share)) / topics.length;
  const size = (t) => Math.max(t.share, 0.08 * mean);
  const unit = (0.54 * width * height) / Math.PI / sum(topics.map(size));
  const largest = Math.sqrt(unit * Math.max(...topics.map(size)));
  const shrink = Math.min(1, (0.28 * height) / largest);
  for (const t of topics) t.r = shrink * Math.sqrt(unit * size(t));

  spread(topics, { x: [-width / 2, width / 2], y: [-height / 2, height / 2] });
  for (const t of topics) {
    const [u, v] = [(2 * t.x) / width, (2 * t.y) / height];
    t.hue = Math.round(400 + (Math.atan2(v, u) * 180) / Math.PI) % 360;
    // Rounds the corners off.
    t.x = width / 2 + t.x * Math.sqrt(1 - 0.3 * v * v);
    t.y = height / 2 + t.y * Math.sqrt(1 - 0.3 * u * u);
  }
  separate([...topics], width, height, 0.1 * shrink * Math.sqrt(unit * mean));
}
