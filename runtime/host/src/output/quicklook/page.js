"use strict";
const tools = document.querySelector("nav");
const [filter, slider, time] = ["filter", "cursor", "time"].map((id) => document.getElementById(id));
const figures = [...document.querySelectorAll("figure")];
const columns = Number(tools.dataset.columns);

// Entries begin with their column. Numbers stay text, so that none is rounded.
const entries = (text) => text.split(" ").map((entry) => entry.split(","));
const times = entries(tools.dataset.times);
const timeOf = new Map(times.map(([column, ...ends]) => [column, ends]));
const readings = new Map();
const inView = new Set();
let cursor;

function read(figure) {
  if (!cursor) return;
  if (!readings.has(figure)) readings.set(figure, entries(figure.dataset.readings));
  const [column, low, high, ...rows] =
    readings.get(figure).findLast((entry) => Number(entry[0]) <= Number(cursor)) ?? [];
  const labels = figure.querySelectorAll("text.row");
  const units = figure.querySelector(".units")?.textContent ?? "";
  const value = low && `${low}${high && ` to ${high}`} ${units}`.trim();
  const parts = [value, ...rows.map((row) => labels[row].textContent)].filter(Boolean).join(" · ");
  const isEarlier = column !== undefined && column !== cursor;
  const reading = figure.querySelector(".reading");
  reading.textContent = isEarlier ? `${parts} (last seen by ${timeOf.get(column)[1]})` : parts;
  reading.classList.toggle("earlier", isEarlier);
  for (const end of ["x1", "x2"]) {
    figure.querySelector(".cursor").setAttribute(end, `${(100 * (Number(cursor) + 0.5)) / columns}%`);
  }
}

function moveCursor() {
  const [column, first, last] = times[slider.value];
  cursor = column;
  time.textContent = first === last ? first : `${first} to ${last}`;
  slider.setAttribute("aria-valuetext", time.textContent);
  document.body.classList.add("has-cursor");
  inView.forEach(read);
}

const observer = new IntersectionObserver((changes) => {
  for (const { target, isIntersecting } of changes) {
    if (isIntersecting) inView.add(target);
    else inView.delete(target);
  }
  inView.forEach(read);
});

for (const figure of figures) {
  observer.observe(figure);
  figure.querySelector(".chart").addEventListener("pointermove", (event) => {
    const { left, width } = event.currentTarget.getBoundingClientRect();
    const away = ([column]) => Math.abs(Number(column) + 0.5 - ((event.clientX - left) / width) * columns);
    slider.value = times.reduce((best, each, index) => (away(each) < away(times[best]) ? index : best), 0);
    moveCursor();
  });
}

filter.addEventListener("input", () => {
  const lacks = (text) => !text.toLowerCase().includes(filter.value.trim().toLowerCase());
  for (const figure of figures) figure.hidden = lacks(figure.querySelector(".title").textContent);
  for (const row of document.querySelectorAll("tbody tr")) {
    const chart = row.querySelector("a")?.getAttribute("href");
    row.hidden = chart
      ? document.querySelector(chart).hidden
      : lacks(`${row.cells[1].textContent} ${row.cells[0].textContent}`);
  }
});

slider.max = times.length - 1;
slider.addEventListener("input", moveCursor);
slider.addEventListener("focus", moveCursor);
tools.hidden = false;
