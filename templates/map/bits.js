
// Where an entry's bits lie: in words, and as diagrams.

const SAMPLES_AT_ONCE = 8;

/**
 * Bits count from 1. A field of delimited text has none to count.
 * @param {Piece[]} pieces Of one word.
 */
function bitsName(pieces) {
  const [{ entry, column }] = pieces;
  if (entry.link.data.columnNoun === "field") return "";
  const [, length, , countsFromRight] = entry.link.data.columns[column];
  const number = (/** @type {number} */ offset) => entry.link.bitNumber(column, offset);
  const runs = pieces.map(({ first, bits }) => `${number(first)}${bits > 1 ? `–${number(first + bits - 1)}` : ""}`);
  const text = `bit${pieces.length === 1 && pieces[0].bits === 1 ? "" : "s"} ${[...new Set(runs)].join(", ")}`;
  return countsFromRight ? `ARINC ${text}` : `${text} of ${length}`;
}

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T) => unknown} keyOf
 */
function grouped(items, keyOf) {
  /** @type {Map<unknown, T[]>} */
  const groups = new Map();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return [...groups.values()];
}

/**
 * A word's bits, with each one's number in the raw value.
 * @param {Piece[]} pieces Of one word.
 */
function strip(pieces) {
  const [{ entry, column }] = pieces;
  const boxes = Array.from({ length: entry.link.data.columns[column][1] }, () => element("span"));
  for (const { first, bits, low, reversed } of pieces) {
    for (let bit = 0; bit < bits; bit++) {
      const text = low === null ? "•" : String(low + (reversed ? bit : bits - 1 - bit));
      boxes[first + bit] = tinted("span", entry, text);
    }
  }
  return element(boxes.length > 16 ? "div.strip.long" : "div.strip", boxes);
}

/** @param {Piece[]} pieces Of one word. */
function fragment(pieces) {
  const [{ entry, column, rows, low }] = pieces;
  const { link, owner } = entry;
  const isDrawn = low !== null || (bitsName(pieces) && owner.kind !== "unused" && !owner.slots);
  const text = [link.columnName(column), link.rowsName(rows), bitsName(pieces)].filter(Boolean);
  return element("div.fragment", isDrawn ? strip(pieces) : null, element("span", text.join(", ")));
}

/** @param {Entry} entry */
function bitsCard({ link, owner, pieces }) {
  const words = (/** @type {Piece[]} */ all) =>
    grouped(all, (piece) => piece.column).flatMap((word) => grouped(word, (piece) => piece.rows));
  const { slots } = owner;
  if (!slots) return card("Bits", "", inBatches(element("div"), words(pieces), 64, fragment));
  const samples = grouped(pieces, (piece) => piece.slot).sort(([a], [b]) => a.slot - b.slot);
  const sample = (/** @type {Piece[]} */ own) => {
    const fragments = words(own).sort(([a], [b]) => (b.low ?? 0) - (a.low ?? 0));
    // Only bytes are not the units that the TMATS counts in.
    const place = link.data.columnNoun === "byte" && slots[own[0].slot][1];
    return element("div.sample", place && element("p.faint", `From ${place}`), fragments.map(fragment));
  };
  const aside = pieces[0]?.low === null ? "" : "each box has its bit of the raw value; 0 is the least significant";
  return card("Bits", aside, inBatches(element("div"), samples, SAMPLES_AT_ONCE, sample));
}
