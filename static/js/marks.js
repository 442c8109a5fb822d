// Marks that last across pages. They are kept for each list in the tab's own storage.

import { all, first, on, onEach, onHtmx } from "./events.js";
import { ROWS } from "./slots.js";

const BOXES = `${ROWS} > .pl-mark-cell > input`;

/**
 * @typedef {object} Marks
 * @property {string[]} keys the marked records, or with `all` those that are left out
 * @property {string} [all] what the list was selecting when all of that was marked
 */

/** @type {string | undefined} the key that a range starts from */
let anchor;

onEach(".pl-scaffold:has(> [data-marks])", paint);

on("click", '[name="mark"][type=checkbox]', (box, event) => {
  const boxes = boxesOf(box.closest(".pl-scaffold"));
  const to = boxes.indexOf(/** @type {HTMLInputElement} */ (box));
  const from = event.shiftKey ? boxes.findIndex((own) => own.value === anchor) : -1;
  const range = from < 0 ? boxes.slice(to, to + 1) : boxes.slice(Math.min(from, to), Math.max(from, to) + 1);
  anchor = boxes[to]?.value;
  mark(box, range, boxes[to]?.checked ?? false);
});

// Enter would press the first button of the marks' form.
on("keydown", '[name="mark"][type=checkbox]', (box, event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  box.click();
});

on("click", '[data-action="mark_page"]', (box) =>
  mark(box, boxesOf(box.closest(".pl-scaffold")), box.matches(":checked")),
);

on("change", '[data-marks] [name="all"]', (box) =>
  keep(box, box.matches(":checked") ? { keys: [], all: box.closest("form")?.dataset.marks } : { keys: [] }),
);

on("click", '[data-action="unmark"]', (button) => {
  keep(button, { keys: [] });
  first(button.closest(".pl-scaffold"), ".pl-title")?.focus();
});

onHtmx("config:request", (source, event) => {
  if (source.matches("[data-unmarks]")) keep(source, { keys: [] });
  if (!source.closest("[data-marks]")) return;
  const [marks, { body }] = [read(source.closest(".pl-scaffold")), event.detail.ctx.request];
  body.delete("mark");
  for (const key of marks.keys) body.append(marks.all ? "unmark" : "mark", key);
});

// A deleted record's mark would go on being counted.
onHtmx("before:swap", (source, event) => {
  const row = document.getElementById(
    source.closest('[data-panel="delete"]')?.getAttribute("data-row") ?? "",
  );
  const box = row?.querySelector('[name="mark"]');
  if (box instanceof HTMLInputElement && event.detail.ctx.response?.raw.ok) mark(box, [box], false);
});

/** @param {Element | null} list */
function boxesOf(list) {
  return /** @type {HTMLInputElement[]} */ (all(list, BOXES));
}

/**
 * "All" does not carry over to another search.
 * @param {Element | null} list
 * @returns {Marks}
 */
function read(list) {
  /** @type {Marks} */
  const marks = JSON.parse(sessionStorage.getItem(`putlog-marks-${list?.id}`) ?? '{"keys":[]}');
  return marks.all && marks.all !== first(list, ":scope > [data-marks]")?.dataset.marks
    ? { keys: [] }
    : marks;
}

/**
 * @param {HTMLElement} inside
 * @param {Marks} marks
 */
function keep(inside, marks) {
  const list = inside.closest(".pl-scaffold");
  sessionStorage.setItem(`putlog-marks-${list?.id}`, JSON.stringify(marks));
  if (list instanceof HTMLElement) paint(list);
}

/**
 * @param {HTMLElement} inside
 * @param {HTMLInputElement[]} boxes
 * @param {boolean} isMarked
 */
function mark(inside, boxes, isMarked) {
  const marks = read(inside.closest(".pl-scaffold"));
  // An open question is about the marks that it opened with.
  first(inside.closest(".pl-scaffold"), ":scope > [data-panels] > [data-bulk]")?.remove();
  const keys = new Set(marks.keys);
  for (const { value } of boxes) keys[isMarked === !marks.all ? "add" : "delete"](value);
  keep(inside, { ...marks, keys: [...keys] });
}

/** @param {HTMLElement} list */
function paint(list) {
  const [marks, boxes, bar] = [read(list), boxesOf(list), first(list, ":scope > [data-marks]")];
  const [keys, status] = [new Set(marks.keys), first(bar, "[data-marked]")];
  if (!bar || !status) return;
  for (const box of boxes) box.checked = keys.has(box.value) === !marks.all;
  const ticked = boxes.filter((box) => box.checked).length;
  const total = first(list, ":scope > .pl-list > div > footer > [data-total]")?.dataset.total;
  // Of a list that has not been counted, only this page's rows are known.
  const isPartial = Boolean(marks.all) && total === undefined;
  const count = isPartial ? ticked : marks.all ? Number(total) - keys.size : keys.size;
  const number = count.toLocaleString(document.documentElement.lang) + (isPartial ? "+" : "");
  const words = number === "1" ? bar.dataset.one : bar.dataset.many?.replace("#", number);
  const text = count > 0 || isPartial ? (words ?? "") : "";
  // Each write is read out.
  if (status.textContent !== text) status.textContent = text;
  status.dataset.marked = String(count);
  Object.assign(first(bar, '[name="all"]') ?? {}, { checked: Boolean(marks.all) });
  Object.assign(first(list, '[data-action="mark_page"]') ?? {}, {
    checked: ticked > 0 && ticked === boxes.length,
    indeterminate: ticked > 0 && ticked < boxes.length,
  });
}
