
// Builds elements. Text from the TMATS enters the document only here, and only as text nodes.

/** @typedef {Node | string | null | undefined | false} Child */

/**
 * @param {string} selector A tag, and its classes after dots.
 * @param {...(Child | Child[])} children
 */
function element(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const made = document.createElement(tag);
  made.classList.add(...classes);
  for (const child of children.flat()) if (child) made.append(child);
  return made;
}

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {() => void} action
 * @param {...Child} children
 */
function button(action, ...children) {
  const made = element("button", children);
  made.addEventListener("click", action);
  return made;
}

/**
 * An element in the colour of an entry.
 * @param {string} selector
 * @param {Entry} entry
 */
function tinted(selector, entry, text = "") {
  const made = element(`${selector}.${entry.owner.kind}`, text);
  made.style.setProperty("--hue", String(entry.hue));
  return made;
}

/**
 * @param {string} title
 * @param {string} aside
 * @param {...(Child | Child[])} children
 */
function card(title, aside, ...children) {
  return element("section.card", element("h3", title, element("span.faint", aside)), ...children);
}

/**
 * Fills `container` a batch at a time, and gives it with the button that asks for the next.
 * @template T
 * @param {HTMLElement} container
 * @param {T[]} items
 * @param {number} batch
 * @param {(item: T) => HTMLElement} render
 */
function inBatches(container, items, batch, render) {
  let shown = 0;
  const more = button(extend);
  function extend() {
    container.append(...items.slice(shown, (shown += batch)).map(render));
    more.textContent = `Show more (${items.length - shown} left)`;
    more.hidden = shown >= items.length;
  }
  extend();
  return [container, more];
}

/** @param {string} text */
function capital(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** @type {(value: number, low: number, high: number) => number} */
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

/** @param {KeyboardEvent} event */
function isModified(event) {
  return event.ctrlKey || event.metaKey || event.altKey;
}
