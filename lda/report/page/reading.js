// One of the topic's best documents at length, with each word coloured by its topic.

/** Far enough apart to tell neighbours. The chosen topic keeps its own hue. */
const OTHER_HUES = [90, 180, 270];

function showReading(topic, topicsById, onChoose) {
  byId("reading").parentNode.hidden = topic.reading === null;
  if (topic.reading === null) return;
  const { id, share, parts } = topic.reading;
  const counts = new Map();
  for (let i = 2; i < parts.length; i += 3) counts.set(parts[i], (counts.get(parts[i]) ?? 0) + 1);
  const others = [...counts.keys()]
    .filter((other) => other !== topic.id && topicsById.has(other))
    .sort((a, b) => counts.get(b) - counts.get(a))
    .slice(0, OTHER_HUES.length);
  const hues = new Map([[topic.id, topic.hue], ...others.map((other, i) => [other, topic.hue + OTHER_HUES[i]])]);

  const text = [];
  for (let i = 0; i + 2 < parts.length; i += 3) {
    const owner = parts[i + 2];
    const attributes = { "data-topic": owner, title: topicsById.get(owner)?.title ?? `Topic ${owner}` };
    const word = hues.has(owner)
      ? html("mark", { ...attributes, style: `--hue:${hues.get(owner)}` }, parts[i + 1])
      : html("u", attributes, parts[i + 1]);
    text.push(parts[i], word);
  }
  const key = [...hues].map(([owner, hue]) => {
    const other = topicsById.get(owner);
    const label = `${owner} ${other.name || other.best.slice(0, 2).join(" ")}`;
    return html("button", { click: () => onChoose(other) }, html("mark", { style: `--hue:${hue}` }, isolated(label)));
  });
  refill(
    byId("reading"),
    html("div", { class: "muted" }, html("b", {}, percent(share)), " · ", isolated(id)),
    html("p", { dir: "auto" }, text, parts.at(-1)),
    html("p", { class: "muted legend" }, key, counts.size > hues.size && html("u", {}, "other topics")),
  );
}

function showCleaning() {
  const { removals, exactCopies, nearCopies, trainsOnCopies } = data.cleaning;
  const items = removals.map(([kind, count, documents, example]) =>
    html(
      "li",
      {},
      `${kind[0].toUpperCase()}${kind.slice(1)}: ${counted(count, "word")} in ${counted(documents, "document")}`,
      example !== "" && html("div", { class: "muted" }, isolated(example)),
    ),
  );
  if (exactCopies + nearCopies > 0) {
    const fate = trainsOnCopies ? "They were trained on; train.copies: false leaves them out." : "They were not trained on.";
    items.push(html("li", {}, `Copies: ${whole(exactCopies)} exact and ${whole(nearCopies)} near. ${fate}`));
  }
  byId("cleaning").parentNode.hidden = items.length === 0;
  refill(byId("cleaning"), items);
}

function showMethods() {
  refill(byId("methods"), data.methods);
  byId("copy-methods").addEventListener("click", () => {
    getSelection().selectAllChildren(byId("methods"));
    document.execCommand("copy");
  });
}
