
// What is shown under the grid: one entry, or a link when none is chosen; and the warnings.

const LINES_AT_ONCE = 200;

/** @typedef {{links: Link[], warnings: Warning[], choose: (entry: Entry) => void, open: (link: Link) => void}} Site */

/**
 * A button that goes to an entry.
 * @param {Entry} entry
 * @param {string} aside
 * @param {() => void} action
 */
function chip(entry, aside, action) {
  return button(action, tinted("span.swatch", entry), entry.owner.name, element("span.faint", aside));
}

/** @param {TmatsLine[]} lines */
function tmatsCard(lines) {
  const row = (/** @type {TmatsLine} */ { place, text }) => {
    const attributes = `${text};`.split(/(?<=; )/).map((attribute) => element("code.attribute", attribute));
    return element("tr", element("td.place", place), element("td", attributes));
  };
  return lines.length > 0 && card("TMATS", "", inBatches(element("table"), lines, LINES_AT_ONCE, row));
}

/** @type {(left: Child[], right: Child[]) => HTMLElement} Two stacks of cards, side by side if they fit. */
function stacks(left, right) {
  return element("div.stacks", [left, right].map((cards) => cards.some(Boolean) && element("div", cards)));
}

/**
 * @param {NonNullable<Owner["accessor"]>} accessor
 * @param {Link} link
 */
function rustCard({ name, first_line, last_line, code }, link) {
  const line = (/** @type {string} */ text) => (/^\s*(\/\/|#\[)/.test(text) ? element("span.comment", text) : text);
  const aside = `${name} in mod ${link.data.module}, lines ${first_line}–${last_line}`;
  return card("Rust", aside, element("pre", code.split(/(?<=\n)/).map(line)));
}

/** @param {string[]} notes */
function notesCard(notes) {
  return notes.length > 0 && card("Notes", "", element("ul", notes.map((note) => element("li", note))));
}

/**
 * @param {Warning[]} warnings
 * @param {(warning: Warning) => Child} extra
 */
function warningsCard(warnings, extra = () => null) {
  const row = (/** @type {Warning} */ warning) => {
    const text = element("td", warning.message, element("p.faint", warning.help), extra(warning));
    return element("tr", element("td.warning", `! ${warning.code}`), element("td.place", warning.place), text);
  };
  const aside = "tmatsc explain CODE says more";
  return card("Warnings", aside, inBatches(element("table.notices"), warnings, LINES_AT_ONCE, row));
}

/**
 * All the warnings, each with the measurements that it is about.
 * @param {Site} site
 */
function allWarnings({ links, warnings, choose }) {
  const pairs = links
    .flatMap((link) => link.measurements)
    .flatMap((entry) => (entry.owner.warnings ?? []).map((index) => ({ entry, warning: warnings[index] })));
  const about = new Map(grouped(pairs, (pair) => pair.warning).map((own) => [own[0].warning, own]));
  const chips = (/** @type {Warning} */ warning) =>
    (about.get(warning) ?? []).slice(0, 8).map(({ entry }) => chip(entry, entry.link.data.path, () => choose(entry)));
  return warningsCard(warnings, (warning) => element("div.chips", chips(warning)));
}

/** @param {string} mark As in the grid. */
function commutationName(mark) {
  const [samples, frames = "1"] = mark.startsWith("÷") ? ["1", mark.slice(1)] : mark.slice(1).split("/");
  const kind = Number(samples) > Number(frames) ? "super" : "sub";
  return `${kind}, ${samples} in ${frames === "1" ? "each minor frame" : `${frames} minor frames`}`;
}

/**
 * @param {Entry} entry
 * @param {Site} site
 */
function entryDetails(entry, site) {
  const { name, description, units = "", rate, format, commutation, formula, ...owner } = entry.owner;
  const facts = { Units: units, Rate: rate, Format: format, Commutation: commutation && commutationName(commutation) };
  const stated = Object.entries(facts).filter(([, value]) => value);
  const target = site.links[owner.link ?? -1];
  const inputs = (owner.inputs ?? []).map(([link, index]) => site.links[link].entries[index]);
  const chips = inputs.map((input) => chip(input, input.link.data.path, () => site.choose(input)));
  const warnings = (owner.warnings ?? []).map((index) => site.warnings[index]);
  const source = formula ? card("Formula", "", element("pre", formula), element("div.chips", chips)) : bitsCard(entry);
  const cards = stacks(
    [source, tmatsCard(owner.tmats ?? []), notesCard([...(owner.metadata ?? []), ...(owner.readings ?? [])])],
    [owner.calibration && calibrationCard(owner.calibration, units), owner.accessor && rustCard(owner.accessor, entry.link)],
  );
  return [
    element("div.title", element("h2", name), description, target && button(() => site.open(target), "Open the link")),
    element("dl.facts", stated.map(([term, value]) => element("div", element("dt", term), element("dd", value)))),
    warnings.length > 0 && warningsCard(warnings),
    cards,
  ];
}

/**
 * @param {Link} link
 * @param {Site} site
 */
function linkDetails({ data, measurements }, site) {
  if (data.rows.length === 0) {
    const row = (/** @type {Entry} */ entry) => {
      const name = element("div.chips", chip(entry, entry.owner.units ?? "", () => site.choose(entry)));
      return element("tr", element("td.place", name), element("td", element("code", entry.owner.formula)));
    };
    return [card("Formulas", "", inBatches(element("table.notices"), measurements, LINES_AT_ONCE, row))];
  }
  const messages = data.rows.filter(([, identity]) => identity);
  const row = (/** @type {string[]} */ cells) => element("tr", cells.map((cell) => element("td", cell)));
  const notes = notesCard(data.readings ?? []);
  const table = messages.length > 0 && inBatches(element("table"), messages, LINES_AT_ONCE, row);
  return [stacks([tmatsCard(data.tmats ?? [])], [table && card(`${data.rowNoun}s`, "", table), notes])];
}
