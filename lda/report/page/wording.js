// How a topic's words differ between two groups, or rise and fall over time.

/** The topic's distinctive words, each with the level that it marks and its rate in every level. */
const wordingOf = (wording, topic) =>
  wording.topics[topic.index].map(([text, level, ...rates]) => ({ text, level, rates }));

const noWording = () => html("p", { class: "muted" }, "No word of this topic differs by more than chance.");

/** The words of either level, by how many times as often it uses them as the other does. */
function wordingAxis(wording, topic, left, right) {
  const rows = wordingOf(wording, topic)
    .filter(({ level }) => left !== right && (level === left || level === right))
    .map((word) => ({ ...word, lean: Math.log(word.rates[right] / word.rates[left]) }))
    .filter(({ level, lean }) => (level === right) === lean > 0)
    .sort((a, b) => a.lean - b.lean);
  if (rows.length === 0) return noWording();
  const most = Math.max(...rows.map(({ lean }) => Math.abs(lean)));
  const row = ({ text, lean, rates }) => {
    const length = (50 * Math.abs(lean)) / most;
    const style = `width:${length}%;left:${lean < 0 ? 50 - length : 50}%;--hue:${lean < 0 ? 20 : 215}`;
    const tip = [left, right].map((level) => `${wording.levels[level]}: ${percent(rates[level] / 1e5)} of the topic`);
    return html(
      "div",
      { class: "row", title: tip.join("; ") },
      isolated(text),
      html("span", { class: "axis" }, html("i", { style })),
      html("span", { class: "figure" }, `${fixed(Math.exp(Math.abs(lean)), 1)}×`),
    );
  };
  return rows.map(row);
}

/** A line for each word, from those that peak first to those that peak last. */
function wordingTrends(wording, topic) {
  const peak = ({ rates }) => rates.indexOf(Math.max(...rates));
  const center = ({ rates }) => sum(rates.map((rate, x) => rate * x)) / sum(rates);
  const rows = wordingOf(wording, topic).sort((a, b) => center(a) - center(b));
  if (rows.length === 0) return noWording();
  const row = (word) =>
    html(
      "div",
      { class: "row", title: `Highest in ${wording.levels[peak(word)]}` },
      isolated(word.text),
      sparkline(word.rates.map((y, x) => ({ x, y }))),
      html("span", { class: "figure" }, percent(word.rates[peak(word)] / 1e5)),
    );
  const ends = [wording.levels[0], wording.levels.at(-1)].map(isolated);
  return [rows.map(row), html("div", { class: "row muted" }, html("span"), html("span", { class: "ends" }, ends), html("span", { class: "figure" }, "peak"))];
}

function showWording(grouping, topic) {
  const wording = grouping?.wording;
  const node = byId("wording");
  node.parentNode.hidden = !wording;
  if (!wording) return;
  refill(byId("wording-title"), "Wording by ", isolated(grouping.name));
  if (grouping.kind !== "category") {
    refill(node, wordingTrends(wording, topic));
    return;
  }
  wording.sides ??= [0, 1];
  const side = (i) => {
    const change = (event) => {
      wording.sides[i] = event.target.selectedIndex;
      showWording(grouping, topic);
    };
    const options = wording.levels.map((level, x) => html("option", { selected: x === wording.sides[i] ? "" : null }, level));
    return html("select", { "aria-label": i === 0 ? "Group on the left" : "Group on the right", change }, options);
  };
  const sides = html("div", { class: "ends" }, html("span", {}, "← ", side(0)), html("span", {}, side(1), " →"));
  refill(node, sides, wordingAxis(wording, topic, ...wording.sides));
}
