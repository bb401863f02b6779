
// A list box that has elements only for the rows in view.

const OPTION_HEIGHT = 24;

/** @template T */
class List {
  /**
   * @param {HTMLElement} box
   * @param {(item: T) => Child[]} render
   * @param {(item: T) => void} choose
   */
  constructor(box, render, choose) {
    this.box = box;
    this.render = render;
    this.choose = choose;
    this.content = box.appendChild(element("div"));
    /** @type {T[]} */
    this.items = [];
    this.chosen = -1;
    box.addEventListener("scroll", () => this.draw());
    box.addEventListener("keydown", (event) => this.press(event));
    box.addEventListener("click", ({ clientY, target }) => {
      const offset = clientY - this.content.getBoundingClientRect().top;
      if (target !== box) this.moveTo(Math.floor(offset / OPTION_HEIGHT));
    });
    new ResizeObserver(() => this.draw()).observe(box);
  }

  /**
   * @param {T[]} items
   * @param {?T} chosen
   */
  show(items, chosen) {
    if (items !== this.items) this.box.scrollTop = 0;
    this.items = items;
    this.chosen = chosen === null ? -1 : items.indexOf(chosen);
    this.content.style.height = `${items.length * OPTION_HEIGHT}px`;
    if (this.chosen >= 0) {
      const top = this.chosen * OPTION_HEIGHT;
      const least = top + OPTION_HEIGHT - this.box.clientHeight;
      this.box.scrollTop = clamp(this.box.scrollTop, least, top);
    }
    this.draw();
  }

  /** @param {number} index */
  moveTo(index) {
    if (this.items.length > 0) this.choose(this.items[clamp(index, 0, this.items.length - 1)]);
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const page = Math.floor(this.box.clientHeight / OPTION_HEIGHT);
    const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, Enter: 0 };
    const step = { ...steps, End: Infinity, Home: -Infinity }[event.key];
    if (step === undefined || isModified(event)) return;
    event.preventDefault();
    this.moveTo(this.chosen + step);
  }

  draw() {
    const first = Math.floor(this.box.scrollTop / OPTION_HEIGHT);
    const end = first + Math.ceil(this.box.clientHeight / OPTION_HEIGHT) + 1;
    const options = this.items.slice(first, end).map((item, offset) => {
      const [index, option] = [first + offset, element("div", this.render(item))];
      option.id = `${this.box.id}-${index}`;
      option.setAttribute("role", "option");
      option.setAttribute("aria-selected", String(index === this.chosen));
      option.setAttribute("aria-posinset", String(index + 1));
      option.setAttribute("aria-setsize", String(this.items.length));
      option.style.top = `${index * OPTION_HEIGHT}px`;
      option.style.height = `${OPTION_HEIGHT}px`;
      return option;
    });
    this.content.replaceChildren(...options);
    this.box.setAttribute("aria-activedescendant", options[this.chosen - first]?.id ?? "");
  }
}
