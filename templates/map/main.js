
// What is open and chosen, and the controls that change it.

/** In milliseconds. Browsers refuse to change the address as fast as a held key repeats. */
const ADDRESS_DELAY = 300;

class Viewer {
  /** @param {Page} page */
  constructor(page) {
    this.links = page.links.map((data) => new Link(data));
    this.listed = byFamily(this.links);
    this.warnings = page.warnings;
    this.measurements = this.links.flatMap((link) => link.measurements);
    /** @type {?Link} */
    this.link = null;
    /** @type {?Entry[]} What the search has found, if there is one. */
    this.found = null;
    this.addressTimer = 0;
    this.grid = new Grid(byId("grid"), this.links[0], (cell, entry) => this.show(this.grid.link, entry, cell));
    this.linkList = new List(byId("links"), (/** @type {Link} */ link) => this.linkOption(link), this.open);
    this.results = new List(byId("results"), (/** @type {Entry} */ entry) => this.entryOption(entry), this.choose);
    byId("inputs").textContent = page.inputs.map(({ name, sha256 }) => `${name} (SHA-256 ${sha256.slice(0, 12)}…)`).join(", ");
    byId("inputs").title = page.inputs.map(({ name, sha256 }) => `${sha256}  ${name}`).join("\n");
    this.connectTools();
    this.connectSearch();
    this.connectWarnings();
    addEventListener("hashchange", () => this.followAddress());
    this.followAddress();
  }

  /** @param {Link} link */
  open = (link) => this.show(link, null, null);

  /** @param {Entry} entry */
  choose = (entry) => {
    const [piece] = entry.pieces;
    this.show(entry.link, entry, piece ? { row: piece.rows[0], column: piece.column } : null);
  };

  /** @param {Link} link */
  linkOption({ data, depth }) {
    const name = depth > 0 ? `${"\u2003".repeat(depth - 1)}↪ ${data.path.replace(`${data.host}/`, "")}` : data.path;
    return [element("span.name", name), element("span.faint", data.kind)];
  }

  /** @param {Entry} entry */
  entryOption(entry) {
    const { name, units, warnings } = entry.owner;
    const aside = this.found && this.links.length > 1 ? entry.link.data.path : units;
    const mark = warnings?.length ? element("b.warning", "!") : null;
    return [tinted("span.swatch", entry), mark, element("span.name", name), element("span.faint", aside)];
  }

  /** @type {(link: Link, entry: ?Entry, cell: ?Cell) => void} */
  show(link, entry, cell) {
    const { grid } = this;
    const [isNew, focused] = [link !== this.link, document.activeElement];
    const isShown = !isNew && entry === grid.chosen;
    this.showWarnings(false);
    if (isNew) {
      this.link = link;
      byId("link-name").textContent = link.data.path;
      byId("link-facts").replaceChildren(...link.data.facts.map((fact) => element("span", fact)));
      byId("frame").hidden = byId("tools").hidden = link.data.columns.length === 0;
      byId("next-unused").toggleAttribute("disabled", !link.unused);
      grid.open(link);
      this.linkList.show(this.listed, link);
    }
    [grid.chosen, grid.cursor] = [entry, cell];
    if (cell) grid.reveal(cell);
    grid.redraw();
    this.showWord(link, cell);
    this.showResults();
    if (!isShown) {
      const details = entry ? entryDetails(entry, this) : linkDetails(link, this);
      byId("details").replaceChildren(element("div", details));
      byId("details").scrollTop = 0;
      const address = new URLSearchParams({ link: link.data.path, ...(entry && { name: entry.owner.name }) });
      clearTimeout(this.addressTimer);
      this.addressTimer = setTimeout(() => history.replaceState(null, "", `#${address}`), ADDRESS_DELAY);
    }
    // A button that has just been replaced or hidden must not take the keyboard's place with it.
    if (focused instanceof HTMLButtonElement && focused.offsetParent === null) {
      byId(byId("frame").hidden ? "details" : "grid").focus();
    }
  }

  /** @type {(link: Link, cell: ?Cell) => void} */
  showWord(link, cell) {
    if (!cell) return byId("word").replaceChildren(element("span.faint", "Choose a word or a measurement."));
    const chips = grouped(link.piecesAt(cell), (piece) => piece.entry).map((pieces) => {
      const [{ entry }] = pieces;
      const made = chip(entry, bitsName(pieces), () => this.show(link, entry, cell));
      made.setAttribute("aria-pressed", String(entry === this.grid.chosen));
      return made;
    });
    const [label, identity] = link.data.rows[cell.row];
    const place = `${link.columnName(cell.column)}, ${link.data.rowNoun} ${label}${identity && ` (${identity})`}`;
    byId("word").replaceChildren(element("b", place), ...chips);
  }

  showResults() {
    const entries = this.found ?? this.grid.link.measurements;
    byId("found").textContent = this.found ? `${entries.length} of ${this.measurements.length}` : `${entries.length}`;
    this.results.show(entries, this.grid.chosen);
  }

  /** @param {boolean} areShown */
  showWarnings(areShown) {
    if (byId("link").hidden === areShown) return;
    byId("warnings").hidden = !areShown;
    byId("link").hidden = areShown;
    byId("show-warnings").setAttribute("aria-pressed", String(areShown));
    if (areShown) byId("warnings").replaceChildren(allWarnings(this));
    else this.grid.arrange();
  }

  followAddress() {
    const address = new URLSearchParams(location.hash.slice(1));
    const named = this.links.filter((link) => link.data.path === address.get("link"));
    const entry = named.flatMap((link) => link.entries).find(({ owner }) => owner.name === address.get("name"));
    if (entry) this.choose(entry);
    else this.open(named[0] ?? this.links[0]);
  }

  connectTools() {
    const { grid } = this;
    byId("next-unused").addEventListener("click", () => grid.nextUnused());
    byId("zoom-in").addEventListener("click", () => grid.zoomTo(grid.zoom * ZOOM_STEP));
    byId("zoom-out").addEventListener("click", () => grid.zoomTo(grid.zoom / ZOOM_STEP));
    byId("zoom-whole").addEventListener("click", () => grid.toggleWhole());
  }

  connectSearch() {
    const input = /** @type {HTMLInputElement} */ (byId("search"));
    input.addEventListener("input", () => {
      const query = input.value.trim().toLowerCase();
      this.found = query ? search(this.measurements, query) : null;
      this.grid.matches = this.found && new Set(this.found);
      this.grid.redraw();
      this.showResults();
    });
    input.addEventListener("keydown", (event) => {
      if (event.key !== "Home" && event.key !== "End") this.results.press(event);
    });
    addEventListener("keydown", (event) => {
      if (event.target === input || isModified(event)) return;
      if (event.key === "Escape") this.open(this.grid.link);
      if (event.key !== "/") return;
      event.preventDefault();
      input.focus();
      input.select();
    });
  }

  connectWarnings() {
    const [control, count] = [byId("show-warnings"), this.warnings.length];
    control.textContent = count === 0 ? "No warnings" : `! ${count} warning${count === 1 ? "" : "s"}`;
    control.classList.toggle("warning", count > 0);
    control.toggleAttribute("disabled", count === 0);
    control.addEventListener("click", () => this.showWarnings(!byId("link").hidden));
  }
}

const viewer = new Viewer(JSON.parse(byId("data").textContent ?? ""));
