// How topics split as their number grows: a column for each model, and a line from each topic to
// the most similar one of the column before.

const [TREE_COLUMN, TREE_GAP, TREE_ROW, TREE_TOP] = [250, 60, 19, 34];

/** Gives each topic its children and its y. A topic stands level with the middle of its children. */
function placeTree(levels) {
  levels.forEach((level, depth) =>
    level.forEach((node, id) => {
      Object.assign(node, { id, depth, children: [] });
      if (depth > 0) levels[depth - 1][node.parent].children.push(node);
    }),
  );
  let rows = 0;
  const place = (siblings) => {
    for (const node of [...siblings].sort((a, b) => b.share - a.share)) {
      const first = rows;
      if (node.children.length === 0) rows += 1;
      else place(node.children);
      node.y = TREE_TOP + (TREE_ROW * (first + rows)) / 2;
    }
  };
  place(levels[0]);
  return TREE_TOP + TREE_ROW * rows + 8;
}

function treeChart(levels, chosen) {
  const height = placeTree(levels);
  const left = (depth) => 12 + depth * (TREE_COLUMN + TREE_GAP);
  const label = (words) => ([...words].length > 32 ? `${[...words].slice(0, 31).join("")}…` : words);
  const link = (node) => {
    const [from, to] = [levels[node.depth - 1][node.parent], node];
    const [x1, x2] = [left(from.depth) + TREE_COLUMN - 12, left(to.depth) - 8];
    const middle = (x1 + x2) / 2;
    const d = `M${x1},${from.y} C${middle},${from.y} ${middle},${to.y} ${x2},${to.y}`;
    return svg("path", { class: "link", d, "stroke-width": clamp(60 * node.share, 1, 8) });
  };
  const column = (level, depth) => [
    level.length === chosen &&
      svg("rect", { class: "chosen", x: left(depth) - 10, y: 0, width: TREE_COLUMN, height, rx: 8 }),
    svg("text", { class: "heading", x: left(depth), y: 20 }, counted(level.length, "topic")),
    level.map((node) => [
      depth > 0 && link(node),
      svg("circle", { class: "dot", cx: left(depth), cy: node.y, r: clamp(18 * Math.sqrt(node.share), 2, 8) }),
      svg(
        "text",
        { class: "words", x: left(depth) + 12, y: node.y + 4 },
        label(node.words),
        svg("title", {}, `Topic ${node.id}, ${percent(node.share)}: ${node.words}`),
      ),
    ]),
  ];
  const title = "How topics split as their number grows";
  const width = left(levels.length) - TREE_GAP;
  const plot = svg("svg", { class: "tree", width, height, role: "img", "aria-label": title }, levels.map(column));
  const figures = () => [
    ["topics", "topic", "proportion", "parent", "words"],
    ...levels.flatMap((level, depth) =>
      level.map((node) => [level.length, node.id, node.share, depth > 0 ? node.parent : null, node.words]),
    ),
  ];
  const caption = html("figcaption", {}, title, downloadButtons(title, () => plot, figures));
  return html("figure", { class: "chart" }, caption, html("div", { class: "scroll" }, plot));
}
