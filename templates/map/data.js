"use strict";
// What the command puts in the page, and indices into it.

/**
 * @typedef {object} Page
 * @property {{name: string, sha256: string}[]} inputs
 * @property {Warning[]} warnings
 * @property {LinkData[]} links
 */

/** @typedef {{code: string, place: ?string, message: string, help: string}} Warning */
/** @typedef {{place: string, text: string}} TmatsLine */

/**
 * @typedef {object} LinkData
 * @property {string} path
 * @property {?string} [host]
 * @property {string} kind
 * @property {string[]} facts
 * @property {string} rowNoun
 * @property {string} columnNoun
 * @property {[label: string, bits: number, isNumbered: boolean, countsFromRight: boolean][]} columns
 * @property {[label: string, identity: string][]} rows
 * @property {number[][]} rowSets Each ascends.
 * @property {[number, number, number, number, number, number, ?number, number][]} pieces See Piece.
 * @property {Owner[]} owners
 * @property {?string} module Null if it has no decoder.
 * @property {TmatsLine[]} [tmats]
 * @property {string[]} [readings]
 */

/**
 * Whatever has bits in a word, or a derived parameter.
 * @typedef {object} Owner
 * @property {"measurement" | "derived" | "link" | "overhead" | "unused"} kind
 * @property {string} name
 * @property {string} description
 * @property {?number} [link] The link that it stands for.
 * @property {string} [units]
 * @property {string} [format]
 * @property {?string} [rate]
 * @property {string} [commutation]
 * @property {[bits: number, place: string][]} [slots]
 * @property {Calibration} [calibration]
 * @property {string} [formula]
 * @property {[link: number, owner: number][]} [inputs]
 * @property {number[]} [warnings]
 * @property {TmatsLine[]} [tmats]
 * @property {string[]} [readings]
 * @property {string[]} [metadata]
 * @property {{name: string, first_line: number, last_line: number, code: string}} [accessor]
 */

/**
 * Numbers are text, which is shown as it is.
 * @typedef {object} Calibration
 * @property {string} formula
 * @property {[raw: string, count: string, value: string, flags: string][]} points
 * @property {[count: string, name: string][]} states
 * @property {[kind: string, value: string][]} limits
 */

/**
 * Adjacent bits of one column, in some rows.
 * @typedef {object} Piece
 * @property {number} column
 * @property {number} first From 0.
 * @property {number} bits
 * @property {number[]} rows
 * @property {Entry} entry
 * @property {number} slot
 * @property {?number} low Its least significant bit in the raw value, unless it is overhead or text.
 * @property {boolean} reversed Whether that bit comes first.
 */

/**
 * An owner in its link.
 * @typedef {object} Entry
 * @property {Link} link
 * @property {Owner} owner
 * @property {number} hue
 * @property {Piece[]} pieces
 * @property {string} searched
 */

/** @typedef {{row: number, column: number}} Cell */

/** Degrees between the hues of neighbours: the golden angle, so that near ones differ most. */
const HUE_STEP = 137.508;

class Link {
  /** @param {LinkData} data */
  constructor(data) {
    this.data = data;
    /** How many links it lies within. */
    this.depth = 0;
    /** @type {Entry[]} */
    this.entries = data.owners.map((owner, index) => ({
      link: this,
      owner,
      hue: Math.round(210 + index * HUE_STEP) % 360,
      pieces: [],
      searched: `${owner.name}\n${owner.description}\n${owner.units}`.toLowerCase(),
    }));
    this.measurements = this.entries.filter((entry) => entry.owner.units !== undefined);
    this.unused = this.entries.find((entry) => entry.owner.kind === "unused");
    /** @type {Piece[][]} */
    this.byColumn = data.columns.map(() => []);
    for (const [column, first, bits, rowSet, owner, slot, low, reversed] of data.pieces) {
      const [entry, rows] = [this.entries[owner], data.rowSets[rowSet]];
      const piece = { column, first, bits, rows, entry, slot, low, reversed: reversed === 1 };
      entry.pieces.push(piece);
      this.byColumn[column].push(piece);
    }
    /** @type {Piece[][][]} By column and row, for the columns that have been looked at. */
    this.cells = [];
  }

  /** @param {Cell} cell */
  piecesAt({ row, column }) {
    if (!this.cells[column]) {
      const cells = (this.cells[column] = /** @type {Piece[][]} */ ([]));
      for (const piece of this.byColumn[column]) {
        for (const own of piece.rows) (cells[own] ??= []).push(piece);
      }
    }
    return this.cells[column][row] ?? [];
  }

  /** @param {Cell} cell */
  entriesAt(cell) {
    return [...new Set(this.piecesAt(cell).map((piece) => piece.entry))];
  }

  /** @param {number} column */
  columnName(column) {
    const [label, , isNumbered] = this.data.columns[column];
    return isNumbered ? `${capital(this.data.columnNoun)} ${label}` : label;
  }

  /** @type {(column: number, offset: number) => number} What a person calls a bit of a word. */
  bitNumber(column, offset) {
    const [, bits, , countsFromRight] = this.data.columns[column];
    return countsFromRight ? bits - offset : offset + 1;
  }

  /** @param {number[]} rows */
  rowsName(rows) {
    const { rowNoun, rows: all } = this.data;
    if (rowNoun === "minor frame" && rows.length === all.length) return "every minor frame";
    const labels = rows.map((row) => all[row][0]);
    const step = rows[1] - rows[0];
    const isEven = rows.every((row, index) => row === rows[0] + index * step);
    if (rowNoun === "minor frame" && isEven && rows.length > 4) labels.splice(2, rows.length - 3, "…");
    return `${rowNoun}${rows.length > 1 ? "s" : ""} ${labels.join(", ")}`;
  }
}

/**
 * Puts each link's guests right after it, and gives them their depth.
 * @param {Link[]} links Each after its host.
 */
function byFamily(links) {
  /** @type {Link[]} */
  const listed = [];
  for (const link of links) {
    const host = listed.findIndex(({ data }) => data.path === link.data.host);
    link.depth = host < 0 ? 0 : listed[host].depth + 1;
    const next = listed.findIndex(({ depth }, index) => index > host && depth < link.depth);
    listed.splice(next < 0 ? listed.length : next, 0, link);
  }
  return listed;
}

/**
 * The entries that have every word of the query. Those whose name is or starts with it come first.
 * @param {Entry[]} entries
 * @param {string} query Trimmed, and in lower case.
 */
function search(entries, query) {
  const words = query.split(/\s+/);
  /** @type {Entry[][]} */
  const [exact, leading, others] = [[], [], []];
  for (const entry of entries) {
    if (!words.every((word) => entry.searched.includes(word))) continue;
    if (!entry.searched.startsWith(query)) others.push(entry);
    else (entry.searched[query.length] === "\n" ? exact : leading).push(entry);
  }
  return exact.concat(leading, others);
}
