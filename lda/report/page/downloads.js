// Saves charts as SVG, and their figures as CSV.

function download(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** What a spreadsheet would take for a formula gets an apostrophe in front. */
function tableCell(value, separator) {
  if (typeof value !== "string") return value === null ? "" : String(value);
  const text = /^\s*[=+\-@]/.test(value) && !Number.isFinite(Number(value)) ? `'${value}` : value;
  return text.includes(separator) || /["\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** The byte-order mark tells spreadsheets that this is UTF-8. */
const tableText = (rows, separator) =>
  `\ufeff${rows.map((row) => `${row.map((cell) => tableCell(cell, separator)).join(separator)}\n`).join("")}`;

const SAVED_STYLES = [
  "fill", "fill-opacity", "stroke", "stroke-width", "stroke-opacity", "stroke-dasharray", "opacity",
  "font-family", "font-size", "font-weight", "text-anchor",
];

/** A drawing of the page as a file of its own, in the light colours that suit paper. */
function svgText(drawing, title) {
  const copy = drawing.cloneNode(true);
  const hue = getComputedStyle(drawing.isConnected ? drawing : document.body).getPropertyValue("--hue");
  const stage = html("div", { class: "chart paper", style: `--hue:${drawing.dataset.hue ?? hue}` }, copy);
  document.body.append(stage);
  copy.querySelector(".cursor")?.remove();
  const { width, height } = copy.viewBox.baseVal ?? {};
  if (width > 0) filled(copy, { width, height }, [...copy.childNodes]);
  const nodes = [...copy.querySelectorAll("*")];
  const styles = nodes.map((node) => {
    const style = getComputedStyle(node);
    return SAVED_STYLES.map((name) => [name, style.getPropertyValue(name)]);
  });
  stage.remove();
  nodes.forEach((node, i) => {
    for (const name of ["class", "style"]) node.removeAttribute(name);
    for (const [name, value] of node.tagName === "title" ? [] : styles[i]) node.setAttribute(name, value);
  });
  for (const name of ["class", "id", "style"]) copy.removeAttribute(name);
  copy.prepend(svg("title", {}, title));
  // XML has no way to write most control characters.
  return new XMLSerializer().serializeToString(copy).replace(/(?![\t\n])\p{Cc}|[\ufffe\uffff]/gu, " ");
}

/** Buttons for a chart. `drawing` gives its svg node and `figures` its rows, with a header first. */
function downloadButtons(title, drawing, figures) {
  const name = title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "").slice(0, 80);
  const button = (label, click) =>
    html("button", { class: "save", "data-save": label, "aria-label": `Save as ${label}: ${title}`, click }, label);
  return html(
    "span",
    { class: "saves" },
    button("SVG", () => download(`${name}.svg`, "image/svg+xml", svgText(drawing(), title))),
    button("CSV", () => download(`${name}.csv`, "text/csv", tableText(figures(), ","))),
  );
}
