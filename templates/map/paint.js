
// Draws the part of a grid that is in view.

const HEADING_HEIGHT = 22;
const LEAST_LABEL = 26;
/** Below this many pixels a word or a row, cells have no borders or text. */
const LEAST_CELL = 9;
const FONT = "system-ui, sans-serif";

class Painter {
  /**
   * @param {CanvasRenderingContext2D} context
   * @param {Grid} grid
   */
  constructor(context, grid) {
    const style = getComputedStyle(document.documentElement);
    const names = ["page", "panel", "text", "faint", "line", "accent", "chosen", "overhead", "link", "hatch", "tint"];
    this.colors = Object.fromEntries(names.map((name) => [name, style.getPropertyValue(`--${name}`)]));
    this.context = context;
    this.grid = grid;
    const { clientWidth, clientHeight } = grid.box;
    this.first = grid.cellAt(grid.margin, HEADING_HEIGHT);
    this.last = grid.cellAt(clientWidth, clientHeight);
    const tile = new OffscreenCanvas(6, 6);
    const pen = /** @type {OffscreenCanvasRenderingContext2D} */ (tile.getContext("2d"));
    pen.fillStyle = this.colors.hatch;
    for (let step = 0; step < 6; step++) pen.fillRect(step, 5 - step, 1, 1);
    this.hatch = /** @type {CanvasPattern} */ (context.createPattern(tile, "repeat"));
  }

  paint() {
    const { context, grid, first, last } = this;
    context.textBaseline = "middle";
    context.textAlign = "center";
    if (Math.min(grid.wordWidth, grid.rowHeight) < LEAST_CELL) {
      this.overview();
    } else {
      for (let column = first.column; column <= last.column; column++) {
        for (let row = first.row; row <= last.row; row++) this.cell({ row, column });
      }
    }
    if (grid.cursor) {
      const [x, y, width, height] = grid.rectangle(grid.cursor);
      this.outline(this.colors.panel, 5, x, y, width, height);
      this.outline(this.colors.accent, 3, x, y, width, height);
    }
    this.headings();
  }

  /** @param {Entry} entry */
  fillOf(entry) {
    const { kind } = entry.owner;
    if (kind === "unused") return this.hatch;
    if (this.grid.matches?.has(entry) === false) return this.colors.page;
    return kind === "measurement" ? `hsl(${entry.hue} ${this.colors.tint})` : this.colors[kind];
  }

  /** Goes by pieces, which are far fewer than cells. Those that are sought stay in sight. */
  overview() {
    const { grid, colors, first, last } = this;
    const raster = new Raster(grid.box.clientWidth, grid.box.clientHeight);
    const [left, top, , height] = grid.rectangle({ row: 0, column: 0 });
    /** @type {(piece: Piece, fill: string | CanvasPattern, least: number) => void} */
    const draw = ({ rows, column }, fill, least) => {
      const [x, right] = [column, column + 1].map((edge) => Math.round(left + grid.edges[edge] * grid.wordWidth));
      const pixel = typeof fill === "string" ? raster.pixel(fill) : TRANSPARENT;
      for (const row of rows) {
        const y = Math.round(top + row * height);
        raster.fill(pixel, x, y, Math.max(right, x + least), Math.max(Math.round(top + (row + 1) * height), y + least));
      }
    };
    const pieces = grid.link.byColumn.slice(first.column, last.column + 1).flat();
    raster.pixels.fill(raster.pixel(colors.panel));
    for (const piece of pieces) draw(piece, this.fillOf(piece.entry), 1);
    for (const piece of pieces) if (grid.matches?.has(piece.entry)) draw(piece, colors.accent, 2);
    for (const piece of grid.chosen?.pieces ?? []) if (piece.entry !== grid.link.unused) draw(piece, colors.text, 3);
    this.fill(this.hatch, 0, 0, raster.width, raster.height);
    this.context.imageSmoothingEnabled = false;
    this.context.drawImage(raster.finish(), 0, 0);
  }

  /** @param {Cell} cell */
  cell(cell) {
    const { chosen, link } = this.grid;
    const [x, y, width, height] = this.grid.rectangle(cell);
    const { areas, strip } = divide(this.grid, cell);
    for (const { pieces, more, box } of areas) {
      this.fill(this.fillOf(pieces[0].entry), ...box);
      if (box[2] >= LEAST_LABEL && box[3] >= LINE_HEIGHT) this.label(pieces, more ? `+${more}` : "", ...box);
    }
    if (strip) {
      const [left, top, length, thickness] = strip;
      const bit = length / link.data.columns[cell.column][1];
      this.fill(this.hatch, ...strip);
      for (const { entry, first, bits } of link.piecesAt(cell)) {
        const color = entry === chosen ? this.colors.text : this.fillOf(entry);
        this.fill(color, left + first * bit, top, bits * bit, thickness);
        this.outline(this.colors.faint, 0.5, left + first * bit, top, bits * bit, thickness - 0.5);
      }
    }
    const isChosen = link.piecesAt(cell).some(({ entry }) => entry === chosen && entry !== link.unused);
    if (isChosen) this.outline(this.colors.text, 2, x + 2, y + 2, width - 3, height - 3);
  }

  /** @type {(pieces: Piece[], more: string, x: number, y: number, width: number, height: number) => void} */
  label(pieces, more, x, y, width, height) {
    const [{ entry, low, bits, slot }] = pieces;
    const { kind, name, commutation, slots, warnings } = entry.owner;
    if (kind === "unused") return;
    const isFragment = low !== null && slots && pieces.length === 1 && bits < slots[slot][0];
    const marks = [commutation, isFragment && `${low + bits - 1}:${low}`].filter(Boolean).join(" ");
    const room = Math.floor(height / LINE_HEIGHT) - (marks && height >= 2 * LINE_HEIGHT ? 1 : 0);
    const prefix = (kind === "link" ? "↪\u00a0" : "") + (warnings?.length ? "!\u00a0" : "");
    this.context.font = `10px ${FONT}`;
    const lines = this.broken(prefix + name, width - 4 - 7 * more.length, room);
    lines[lines.length - 1] += more && ` ${more}`;
    if (marks && height >= 2 * LINE_HEIGHT) lines.push(marks);
    this.context.fillStyle = this.colors[this.grid.matches?.has(entry) === false ? "faint" : "text"];
    lines.forEach((line, index) => {
      const middle = y + height / 2 + (index - (lines.length - 1) / 2) * LINE_HEIGHT;
      this.context.fillText(line, x + width / 2, middle + 0.5, width - 4);
    });
  }

  /**
   * Breaks text after blanks and underscores. What is still too long loses its middle, since names
   * that start alike differ at their ends. A line may be a little long, and is then drawn narrower.
   * @type {(text: string, width: number, most: number) => string[]}
   */
  broken(text, width, most) {
    const excess = (/** @type {string} */ line) => this.context.measureText(line).width / width;
    const lines = [""];
    for (const word of text.split(/(?<=[ _/])/)) {
      const last = lines[lines.length - 1];
      if (last && lines.length < most && excess((last + word).trimEnd()) > 1) lines.push(word);
      else lines[lines.length - 1] += word;
    }
    return lines.map((line) => {
      const letters = [...line.trimEnd()];
      const kept = Math.floor((1.3 * letters.length) / excess(line.trimEnd()));
      if (!(kept < letters.length)) return letters.join("");
      const half = Math.max(1, Math.floor((kept - 1) / 2));
      return `${letters.slice(0, half).join("")}…${letters.slice(-half).join("")}`;
    });
  }

  headings() {
    const { context, grid, colors, first, last } = this;
    const { columns, rows, rowNoun } = grid.link.data;
    const { clientWidth, clientHeight } = grid.box;
    const heading = (/** @type {boolean} */ isCursor, /** @type {string} */ text, /** @type {number[]} */ [x, y, width]) => {
      context.font = `${isCursor ? "700 " : ""}11px ${FONT}`;
      context.fillStyle = isCursor ? colors.accent : colors.faint;
      context.fillText(this.broken(text, width, 1)[0], x, y, width);
    };
    this.fill(colors.panel, 0, 0, grid.margin, clientHeight);
    const rowStep = 2 ** Math.max(0, Math.ceil(Math.log2(14 / grid.rowHeight)));
    for (let row = first.row - (first.row % rowStep); row <= last.row; row += rowStep) {
      const middle = grid.rectangle({ row, column: 0 })[1] + Math.max(14, grid.rowHeight) / 2;
      heading(row === grid.cursor?.row, rows[row][0], [grid.margin / 2, middle, grid.margin - 6]);
    }
    this.fill(colors.panel, 0, 0, clientWidth, HEADING_HEIGHT);
    const step = 2 ** Math.max(0, Math.ceil(Math.log2(30 / grid.wordWidth)));
    for (let column = first.column - (first.column % step); column <= last.column; column += step) {
      const [x, , width] = grid.rectangle({ row: 0, column });
      const [, bits, isNumbered] = columns[column];
      if (!isNumbered && columns.length === 1 && width >= bits * WIDE_BIT) {
        for (let bit = 0; bit < bits; bit++) {
          const place = [x + ((bit + 0.5) * width) / bits, HEADING_HEIGHT / 2 + 1, width / bits];
          heading(false, String(grid.link.bitNumber(column, bit)), place);
        }
        continue;
      }
      const place = [x + width / 2, HEADING_HEIGHT / 2 + 1, width * step];
      if (step === 1 || column > 0) heading(column === grid.cursor?.column, columns[column][0], place);
    }
    this.fill(colors.panel, 0, 0, grid.margin, HEADING_HEIGHT);
    const corner = rowNoun.replace("minor ", "");
    heading(false, corner, [grid.margin / 2, HEADING_HEIGHT / 2 + 1, grid.margin - 4]);
  }

  /** @type {(style: string | CanvasPattern, ...area: Box) => void} */
  fill(style, ...area) {
    this.context.fillStyle = style;
    this.context.fillRect(...area);
  }

  /** @type {(color: string, thickness: number, ...area: Box) => void} */
  outline(color, thickness, ...area) {
    this.context.strokeStyle = color;
    this.context.lineWidth = thickness;
    this.context.strokeRect(...area);
  }
}
