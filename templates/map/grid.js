
// The grid's geometry, scrolling, zoom, and its cursor under the mouse and the keys.

/** The pixels of a word of the usual length, before any zoom; and of a link's only word. */
const [NARROWEST_WORD, WIDEST_WORD, LONE_WORD] = [58, 150, 1100];
/** Browsers cannot scroll much further. */
const LONGEST_SCROLL = 16e6;
const ZOOM_STEP = 1.6;
const LETTER_WIDTH = 5.6;

/** @param {number[]} numbers */
function median(numbers) {
  return numbers.sort((a, b) => a - b)[numbers.length >> 1] ?? 0;
}

class Grid {
  /**
   * @param {HTMLElement} box
   * @param {Link} link
   * @param {(cell: Cell, entry: ?Entry) => void} pick
   */
  constructor(box, link, pick) {
    this.box = box;
    this.link = link;
    this.pick = pick;
    this.canvas = /** @type {HTMLCanvasElement} */ (box.querySelector("canvas"));
    /** @type {?Cell} */
    this.cursor = null;
    /** @type {?Entry} */
    this.chosen = null;
    /** @type {?Set<Entry>} What a search has found. */
    this.matches = null;
    /** Where each column starts, and last where they end, in words of the usual length. */
    this.edges = [0];
    this.zoom = this.leastZoom = this.margin = this.wordWidth = this.rowHeight = 1;
    /** The width of a word that has room for the usual name. */
    this.namedWidth = NARROWEST_WORD;
    this.request = 0;
    box.addEventListener("scroll", () => this.redraw());
    box.addEventListener("keydown", (event) => this.press(event));
    this.canvas.addEventListener("click", ({ offsetX, offsetY }) => this.click(offsetX, offsetY));
    this.canvas.addEventListener("mousemove", ({ offsetX, offsetY }) => {
      const entries = this.link.entriesAt(this.cellAt(offsetX, offsetY));
      this.canvas.title = entries.map((entry) => entry.owner.name).join("\n");
    });
    addEventListener("resize", () => this.arrange());
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.redraw());
  }

  /** @param {Link} link */
  open(link) {
    const { columns, rows } = link.data;
    const usual = median(columns.map(([, bits]) => bits));
    this.edges = [0];
    for (const [, bits, isNumbered] of columns) {
      const width = clamp(bits / usual, 0.6, isNumbered ? 2 : 1);
      this.edges.push(this.edges[this.edges.length - 1] + width);
    }
    const letters = rows.reduce((most, [label]) => Math.max(most, label.length), 0);
    this.margin = clamp(14 + 7.5 * letters, link.data.rowNoun === "minor frame" ? 40 : 72, 190);
    const names = link.measurements.map(({ owner }) => owner.name.length);
    this.namedWidth = clamp(LETTER_WIDTH * median(names), NARROWEST_WORD, 2 * NARROWEST_WORD);
    [this.link, this.cursor, this.zoom] = [link, null, 1];
    this.box.scrollTo(0, 0);
    this.arrange();
  }

  arrange() {
    const [words, rows] = [this.edges[this.edges.length - 1], this.link.data.rows.length];
    if (rows === 0 || words === 0 || this.box.offsetParent === null) return;
    const style = /** @type {HTMLElement} */ (this.canvas.parentElement).style;
    const fitHeight = (parseFloat(getComputedStyle(this.box).maxHeight) - HEADING_HEIGHT - 6) / rows;
    const height = clamp(Math.floor(fitHeight), 34, 50);
    this.rowHeight = Math.max(Math.min(fitHeight, height), height * Math.min(this.zoom, 1));
    style.height = `${Math.floor(HEADING_HEIGHT + rows * this.rowHeight + 3)}px`;
    // Only now is it known whether a scroll bar takes some of the width.
    const fitWidth = (this.box.clientWidth - this.margin - 3) / words;
    const widest = this.edges.length > 2 ? WIDEST_WORD : LONE_WORD;
    const width = fitWidth < NARROWEST_WORD ? this.namedWidth : Math.min(fitWidth, widest);
    this.wordWidth = clamp(width * this.zoom, Math.min(fitWidth, width), LONGEST_SCROLL / words);
    style.width = `${Math.floor(this.margin + words * this.wordWidth + 3)}px`;
    this.leastZoom = Math.min(1, fitWidth / width, fitHeight / height);
    this.redraw();
  }

  /** @param {number} zoom */
  zoomTo(zoom) {
    const corner = this.cellAt(this.margin, HEADING_HEIGHT);
    this.zoom = clamp(zoom, this.leastZoom, ZOOM_STEP ** 2);
    this.arrange();
    this.box.scrollTo(this.edges[corner.column] * this.wordWidth, corner.row * this.rowHeight);
    if (this.cursor) this.reveal(this.cursor);
  }

  /** Between the whole frame and the usual size. */
  toggleWhole() {
    this.zoomTo(this.zoom > this.leastZoom ? 0 : 1);
  }

  /** Paints once for each frame of the screen, however often it is asked. */
  redraw() {
    this.request ||= requestAnimationFrame(() => {
      this.request = 0;
      this.paint();
    });
  }

  paint() {
    const { canvas, box } = this;
    if (box.offsetParent === null) return;
    canvas.width = box.clientWidth * devicePixelRatio;
    canvas.height = box.clientHeight * devicePixelRatio;
    canvas.style.width = `${box.clientWidth}px`;
    canvas.style.height = `${box.clientHeight}px`;
    const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    context.scale(devicePixelRatio, devicePixelRatio);
    new Painter(context, this).paint();
  }

  /** @type {(cell: Cell) => Box} Where it is on the canvas. */
  rectangle({ row, column }) {
    const x = this.margin + this.edges[column] * this.wordWidth - this.box.scrollLeft;
    const y = HEADING_HEIGHT + row * this.rowHeight - this.box.scrollTop;
    return [x, y, (this.edges[column + 1] - this.edges[column]) * this.wordWidth, this.rowHeight];
  }

  /** @type {(x: number, y: number) => Cell} The nearest to a point on the canvas. */
  cellAt(x, y) {
    const offset = (x - this.margin + this.box.scrollLeft) / this.wordWidth;
    let [column, last] = [0, this.edges.length - 2];
    while (column < last) {
      const middle = (column + last + 1) >> 1;
      if (this.edges[middle] <= offset) column = middle;
      else last = middle - 1;
    }
    const row = Math.floor((y - HEADING_HEIGHT + this.box.scrollTop) / this.rowHeight);
    return { row: clamp(row, 0, this.link.data.rows.length - 1), column };
  }

  /**
   * A cell that is near comes just into view, and one that is far to the middle.
   * @param {Cell} cell
   */
  reveal(cell) {
    const [x, y, width, height] = this.rectangle(cell);
    /** @type {(start: number, size: number, low: number, high: number) => number} */
    const shift = (start, size, low, high) => {
      const least = clamp(0, start + size + 3 - high, start - low);
      return Math.abs(least) > 2 * size ? start + (size - low - high) / 2 : least;
    };
    const { clientWidth, clientHeight } = this.box;
    this.box.scrollBy(shift(x, width, this.margin, clientWidth), shift(y, height, HEADING_HEIGHT, clientHeight));
  }

  /** @type {(x: number, y: number) => void} A second click goes on to the next in the word. */
  click(x, y) {
    if (x < this.margin || y < HEADING_HEIGHT) return;
    const cell = this.cellAt(x, y);
    const isHit = (/** @type {Area} */ { box: [left, top, width, height] }) =>
      x >= left && x <= left + width && y >= top && y <= top + height;
    const hit = divide(this, cell).areas.find(isHit)?.pieces[0].entry;
    const isAgain = cell.row === this.cursor?.row && cell.column === this.cursor.column;
    if (isAgain && (!hit || hit === this.chosen)) this.cycle(cell);
    else this.pick(cell, hit ?? this.link.entriesAt(cell)[0] ?? null);
  }

  /** @param {Cell} cell */
  cycle(cell) {
    const entries = this.link.entriesAt(cell);
    const next = entries.findIndex((entry) => entry === this.chosen) + 1;
    this.pick(cell, entries[next % entries.length] ?? null);
  }

  /** @param {Cell} wanted */
  moveTo(wanted) {
    const { rows, columns } = this.link.data;
    const row = clamp(wanted.row, 0, rows.length - 1);
    const cell = { row, column: clamp(wanted.column, 0, columns.length - 1) };
    const entries = this.link.entriesAt(cell);
    this.pick(cell, entries.find((entry) => entry === this.chosen) ?? entries[0] ?? null);
  }

  /** Goes down each word in turn, and starts again after the last. */
  nextUnused() {
    const pieces = this.link.unused?.pieces ?? [];
    const { row, column } = this.cursor ?? { row: 0, column: -1 };
    const below = pieces.find((piece) => piece.column === column)?.rows.find((own) => own > row);
    const next = pieces.find((piece) => piece.column > column) ?? pieces[0];
    if (below !== undefined) this.moveTo({ row: below, column });
    else if (next) this.moveTo({ row: next.rows[0], column: next.column });
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const { row, column } = this.cursor ?? { row: 0, column: 0 };
    const page = Math.max(1, Math.floor(this.box.clientHeight / this.rowHeight) - 1);
    /** @type {(down: number, right: number) => () => void} */
    const by = (down, right) => () => this.moveTo({ row: row + down, column: column + right });
    const step = this.cursor ? 1 : 0;
    const action = {
      ArrowLeft: by(0, -step),
      ArrowRight: by(0, step),
      ArrowUp: by(-step, 0),
      ArrowDown: by(step, 0),
      PageUp: by(-page, 0),
      PageDown: by(page, 0),
      Home: by(0, -Infinity),
      End: by(0, Infinity),
      Enter: () => this.cycle({ row, column }),
      u: () => this.nextUnused(),
      "+": () => this.zoomTo(this.zoom * ZOOM_STEP),
      "=": () => this.zoomTo(this.zoom * ZOOM_STEP),
      "-": () => this.zoomTo(this.zoom / ZOOM_STEP),
      0: () => this.toggleWhole(),
    }[event.key];
    if (!action || isModified(event)) return;
    event.preventDefault();
    action();
  }
}
