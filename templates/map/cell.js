
// How a cell is shared among those who read its word. Painting and clicking both go by it.

const LINE_HEIGHT = 12;
const STRIP_HEIGHT = 7;
/** The pixels of a bit, from which a word is laid out from left to right. */
const WIDE_BIT = 16;

/** @typedef {[x: number, y: number, width: number, height: number]} Box */

/**
 * @typedef {object} Area
 * @property {Piece[]} pieces Of one entry.
 * @property {number} more How many entries after it have no room.
 * @property {Box} box
 */

/**
 * A wide word has its pieces side by side, unless they overlap. Any other has a band for each entry.
 * Below is a strip of its bits, unless each piece has them all.
 * @param {Grid} grid
 * @param {Cell} cell
 * @returns {{areas: Area[], strip: ?Box}}
 */
function divide(grid, cell) {
  const pieces = grid.link.piecesAt(cell);
  const [left, top, outerWidth, outerHeight] = grid.rectangle(cell);
  const [x, y] = [Math.round(left) + 1, top + 1];
  const [width, wordBits] = [Math.round(left + outerWidth) - x, grid.link.data.columns[cell.column][1]];
  const hasStrip = outerHeight >= 2 * LINE_HEIGHT && pieces.some((piece) => piece.bits < wordBits);
  const height = outerHeight - 1 - (hasStrip ? STRIP_HEIGHT + 1 : 0);
  /** @type {?Box} */
  const strip = hasStrip ? [x, y + height + 1, width, STRIP_HEIGHT] : null;

  const bit = width / wordBits;
  const follows = (/** @type {Piece} */ piece, /** @type {number} */ index) =>
    index === 0 || piece.first >= pieces[index - 1].first + pieces[index - 1].bits;
  if (bit >= WIDE_BIT && pieces.every(follows)) {
    /** @type {(piece: Piece) => Area} */
    const area = (piece) => ({ pieces: [piece], more: 0, box: [x + piece.first * bit, y, piece.bits * bit, height] });
    return { areas: pieces.map(area), strip };
  }

  const groups = grouped(pieces, (piece) => piece.entry);
  const count = Math.min(groups.length, Math.max(1, Math.floor(height / LINE_HEIGHT)));
  const chosen = groups.findIndex(([{ entry }]) => entry === grid.chosen);
  if (chosen >= count) groups[count - 1] = groups[chosen];
  /** @type {(own: Piece[], index: number) => Area} */
  const band = (own, index) => {
    const end = Math.max(...own.map(({ first, bits }) => first + bits));
    const [start, length] = bit >= WIDE_BIT ? [own[0].first * bit, (end - own[0].first) * bit] : [0, width];
    const more = index === count - 1 ? groups.length - count : 0;
    return { pieces: own, more, box: [x + start, y + (index * height) / count, length, height / count] };
  };
  return { areas: groups.slice(0, count).map(band), strip };
}
