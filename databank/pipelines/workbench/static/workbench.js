// Marks, keys, and forms that are sent without leaving the page. All else works without a script.

import { Figure } from "./plots.js";

const POLL_MS = 250;
const marks = new Set(); // "12:3" is point 3 of set 12, and "12" the whole set
let figures = [];
let poll;

const find = (selector) => document.querySelector(selector);
const all = (selector) => [...document.querySelectorAll(selector)];
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

function begin() {
  figures = all("figure").map((each) => new Figure(each, marks, showMarks));
  showMarks();
  all("[data-later]").forEach(fill);
  watch();
}

// A section that is slow to compute comes after its page.
async function fill(section) {
  const link = section.querySelector("a");
  link.textContent = "Computing…";
  try {
    section.replaceWith((await load(link.href)).page.getElementById(section.id));
  } catch (error) {
    complain(section, error);
  }
}

function showMarks() {
  all("input[form=marks]").forEach((box) => (box.checked = marks.has(box.value)));
  figures.forEach((each) => each.showMarks());
  const form = find("#marks");
  if (!form) return;
  const points = [...marks].filter((each) => each.includes(":"));
  const sets = new Set(points.map((each) => parseInt(each)));
  const parts = [
    points.length && `${counted(points.length, "point")} of ${sets.size > 1 ? counted(sets.size, "set") : `set ${[...sets]}`}`,
    marks.size > points.length && counted(marks.size - points.length, "whole set"),
  ];
  form.querySelector("output").textContent = parts.filter(Boolean).join(" and ");
  form.hidden = !marks.size;
}

async function load(address, options) {
  const response = await fetch(address, options);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  if (!response.ok) throw new Error((page.querySelector("#error") ?? page.body).textContent);
  return { page, address: new URL(response.url) };
}

// The same page with new results. The scroll and the zoom stay.
function replacePage({ page, address }) {
  figures.forEach((each) => each.close());
  const top = scrollY;
  find("#page").replaceWith(page.querySelector("#page"));
  scrollTo(scrollX, top);
  history.replaceState(null, "", address);
  begin();
}

function complain(form, error) {
  const lost = "The workbench does not answer: is `databank serve` still running?";
  const textContent = error instanceof TypeError ? lost : error.message;
  form.querySelector("[role=alert]")?.remove();
  form.append(Object.assign(document.createElement("p"), { role: "alert", textContent }));
}

async function send(form, button) {
  const body = new FormData(form, button);
  if (form.id === "marks") {
    body.delete("mark");
    marks.forEach((each) => body.append("mark", each));
  }
  form.ariaBusy = true;
  try {
    const answer = await load(form.getAttribute("action"), { method: "POST", body });
    if (answer.address.pathname !== location.pathname || form.id === "table") return location.assign(answer.address);
    marks.clear();
    replacePage(answer);
    find("main").focus({ preventScroll: true });
  } catch (error) {
    complain(form, error);
  } finally {
    form.ariaBusy = false;
  }
}

const isAtWork = () => marks.size > 0 || all("#page :is(input:not([type]), textarea)").some((each) => each.value !== each.defaultValue);

// While a run goes on, follow it; then show its results, unless that would lose the evaluator's work.
function watch() {
  clearTimeout(poll);
  const notice = find("[data-running]");
  if (!notice) return;
  poll = setTimeout(async () => {
    try {
      const { page } = await load(`/runs/${notice.dataset.running}`);
      const now = page.querySelector("[data-running]");
      const refitted = location.pathname.startsWith("/compounds/") && now?.dataset.compounds > notice.dataset.compounds;
      if (!now || refitted) {
        const address = new URL(location);
        address.searchParams.set("run", notice.dataset.running);
        const answer = isAtWork() ? null : await load(address);
        if (!notice.isConnected) return;
        if (answer && !isAtWork()) return replacePage(answer);
        if (!now) return offer(notice, address);
      }
      if (notice.isConnected) notice.replaceWith(now);
      watch();
    } catch (error) {
      complain(notice, error);
    }
  }, POLL_MS);
}

function offer(notice, href) {
  const link = Object.assign(document.createElement("a"), { href, textContent: "Show the new results" });
  link.addEventListener("click", async (event) => {
    event.preventDefault();
    replacePage(await load(href));
  });
  notice.replaceChildren("Stale: the run has ended, and this page is older than it.", link);
  delete notice.dataset.running;
}

function step(by) {
  const items = all("[data-item], main tbody tr")
    .map((each) => (each.matches("a") ? each : each.querySelector("[type=checkbox]") ?? each.querySelector("a")))
    .filter((each) => each?.checkVisibility());
  items[Math.max(items.indexOf(document.activeElement) + by, 0)]?.focus();
}

const press = (selector) => all(selector).forEach((each) => each.click());
const KEYS = {
  "/": () => find("#search").select(),
  j: () => step(1),
  k: () => step(-1),
  n: () => find("[rel=next]")?.click(),
  p: () => find("[rel=prev]")?.click(),
  s: () => document.activeElement.closest(".queue > li")?.querySelector("button")?.click(),
  e: () => find("#marks [name=why]")?.focus({ preventScroll: true }),
  b: () => press("[data-drag=select]"),
  z: () => press("[data-drag=zoom]"),
  0: () => press("[data-reset]"),
};

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  const held = event.ctrlKey || event.metaKey || event.altKey;
  if (key === "Escape") {
    find("#marks")?.reset();
  } else if (key === "Enter" && held && target.matches("textarea")) {
    target.form.requestSubmit(target.form.querySelector("button"));
  } else if (KEYS[key] && !held && !target.matches("input:not([type=checkbox]), textarea, select")) {
    event.preventDefault();
    KEYS[key]();
  }
});

document.addEventListener("change", ({ target }) => {
  if (!target.matches("input[form=marks]")) return;
  marks[target.checked ? "add" : "delete"](target.value);
  showMarks();
});

document.addEventListener("reset", () => {
  marks.clear();
  showMarks();
});

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.getAttribute("method") !== "post") return;
  event.preventDefault();
  if (form.ariaBusy !== "true") send(form, event.submitter);
});

// What is added is what was read, so an edit must be read first.
document.addEventListener("input", ({ target }) => {
  const button = target.closest("#table") && find("#accept button");
  if (button) Object.assign(button, { disabled: true, textContent: "Read your changes first" });
});

document.addEventListener("dragover", (event) => find("#table") && event.preventDefault());
document.addEventListener("drop", (event) => {
  const form = find("#table");
  const { files } = event.dataTransfer;
  if (!form || !files.length) return;
  event.preventDefault();
  if (files.length > 1) return complain(form, new Error("Drop one file at a time, or a zip file of several."));
  form.elements.file.files = files;
  form.requestSubmit(form.querySelector("button"));
});

begin();
