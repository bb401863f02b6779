
// Plots the points that the command has converted. Nothing here evaluates a calibration.

/** No narrower than a digit of an axis, in any usual font. */
const DIGIT_WIDTH = 7.2;
const PLOT = { width: 300, height: 170, right: 24, top: 16, bottom: 18 };

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
function shape(tag, attributes, children = []) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  for (const child of children) made.append(child);
  return made;
}

/**
 * A scale from values to pixels, and round values along it.
 * @param {number[]} values
 * @param {number} from
 * @param {number} to
 */
function axis(values, from, to) {
  const low = values.reduce((a, b) => Math.min(a, b));
  const span = values.reduce((a, b) => Math.max(a, b)) - low || Math.abs(low) || 1;
  const power = 10 ** Math.floor(Math.log10(span / 5));
  const step = power * ([1, 2, 5].find((factor) => span / (factor * power) <= 5) ?? 10);
  const ticks = Array.from({ length: 6 }, (_, index) => (Math.ceil(low / step) + index) * step);
  return {
    at: (/** @type {number} */ value) => from + ((value - low) / span) * (to - from),
    has: (/** @type {number} */ value) => value >= low && value <= low + span,
    ticks: ticks.filter((tick) => tick <= low + span),
  };
}

/** @param {number} tick */
function tickName(tick) {
  const round = Number(tick.toPrecision(10));
  return Math.abs(round) >= 1e6 ? round.toExponential() : String(round);
}

/**
 * @param {Calibration} calibration
 * @param {string} units
 */
function plot({ points, limits }, units) {
  const all = points.map(([, count, value, flags]) => ({ x: Number(count), y: parseFloat(value), flags }));
  const valid = all.filter(({ y }) => Number.isFinite(y));
  if (valid.length < 2) return null;
  const [right, top, bottom] = [PLOT.width - PLOT.right, PLOT.top, PLOT.height - PLOT.bottom];
  const ys = axis(valid.map(({ y }) => y), bottom, top);
  const left = 6 + DIGIT_WIDTH * Math.max(3, ...ys.ticks.map((tick) => tickName(tick).length));
  const xs = axis(all.map(({ x }) => x), left, right);
  /** @type {(kind: string, x1: number, y1: number, x2: number, y2: number) => Element} */
  const line = (kind, x1, y1, x2, y2) => shape("line", { class: kind, x1, y1, x2, y2 });
  /** @type {(text: string, x: number, y: number, anchor: string, kind?: string) => Element} */
  const label = (text, x, y, anchor, kind = "") => shape("text", { x, y, "text-anchor": anchor, class: kind }, [text]);

  const parts = [label(units || "value", left, 9, "start"), label("by count", right, 9, "end")];
  for (const tick of xs.ticks) {
    const x = xs.at(tick);
    parts.push(line("rule", x, top, x, bottom), label(tickName(tick), x, bottom + 13, "middle"));
  }
  for (const tick of ys.ticks) {
    const y = ys.at(tick);
    parts.push(line("rule", left, y, right, y), label(tickName(tick), left - 5, y + 3, "end"));
  }
  for (const [kind, value] of limits.filter(([, value]) => ys.has(Number(value)))) {
    const y = ys.at(Number(value));
    const [fromFirst, fromLast] = [valid[0], valid[valid.length - 1]].map((end) => Math.abs(ys.at(end.y) - y));
    const inset = kind === "alert" ? 3 : (right - left) / 3;
    const [x, anchor] = fromFirst > fromLast ? [left + inset, "start"] : [right - inset, "end"];
    parts.push(line(kind, left, y, right, y), label(`${kind} ${value}`, x, y - 3, anchor, kind));
  }
  all.forEach((to, index) => {
    const from = all[index - 1];
    if (!Number.isFinite(to.y)) return;
    parts.push(shape("circle", { cx: xs.at(to.x), cy: ys.at(to.y), r: 2 }));
    if (!Number.isFinite(from?.y)) return;
    const kind = from.flags || to.flags ? "curve flagged" : "curve";
    parts.push(line(kind, xs.at(from.x), ys.at(from.y), xs.at(to.x), ys.at(to.y)));
  });
  const viewBox = `0 0 ${PLOT.width} ${PLOT.height}`;
  return shape("svg", { viewBox, role: "img", "aria-label": "The calibration curve" }, parts);
}

/**
 * A table that scrolls, without its empty columns.
 * @param {string[]} headings
 * @param {string[][]} rows
 */
function pointsTable(headings, rows) {
  if (rows.length === 0) return null;
  const isUsed = headings.map((_, column) => rows.some((row) => row[column]));
  /** @type {(tag: string, cells: string[]) => HTMLElement} */
  const row = (tag, cells) => element("tr", cells.map((cell, column) => isUsed[column] && element(tag, cell)));
  const box = element("div.points", element("table", row("th", headings), rows.map((cells) => row("td", cells))));
  box.tabIndex = 0;
  return box;
}

/**
 * @param {Calibration} calibration
 * @param {string} units
 */
function calibrationCard(calibration, units) {
  const points = pointsTable(["Hex", "Count", "Value", "Flags"], calibration.points);
  const states = pointsTable(["Count", "State"], calibration.states);
  const body = element("div.calibration", plot(calibration, units), points, states);
  return card("Calibration", "", element("code", calibration.formula), body);
}
