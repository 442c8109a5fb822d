// Marks are the checkboxes that select records for a bulk action. They are kept for each list in
// sessionStorage, so that they last from one page of the list to the next.
import { all, first, on, onEach, onHtmx } from "./events.js";
import { LIST, recordsOf } from "./records.js";

const CHECKBOX = '[name="mark"][type=checkbox]';
/** The form that shows the number of marks and the bulk actions. Its `data-marks` is the list's search. */
const BAR = ":scope > [data-marks]";

/**
 * @typedef {object} Marks
 * @property {string[]} keys the marked records, or the unmarked ones when `all` is set
 * @property {string} [all] set by "mark all": the search and filters whose records are all marked
 */

/** @type {string | undefined} the key of the last record clicked, where a Shift-click's range starts */
let rangeStartKey;

onEach(`${LIST}:has(> [data-marks])`, showMarks);

on("click", CHECKBOX, (element, event) => {
  const clicked = /** @type {HTMLInputElement} */ (element);
  const list = clicked.closest(LIST);
  const checkboxes = checkboxesOf(list);
  const end = checkboxes.indexOf(clicked);
  const start = event.shiftKey ? checkboxes.findIndex(({ value }) => value === rangeStartKey) : -1;
  const range = start < 0 ? [clicked] : checkboxes.slice(Math.min(start, end), Math.max(start, end) + 1);
  rangeStartKey = clicked.value;
  setMarked(list, range, clicked.checked);
});

// By default, Enter would submit the bar's form with its first bulk action.
on("keydown", CHECKBOX, (checkbox, event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  checkbox.click();
});

on("click", '[data-action="mark_page"]', (checkbox) => {
  const list = checkbox.closest(LIST);
  setMarked(list, checkboxesOf(list), checkbox.matches(":checked"));
});

on("change", '[data-marks] [name="all"]', (checkbox) => {
  const search = checkbox.closest("form")?.dataset.marks;
  saveMarks(checkbox.closest(LIST), checkbox.matches(":checked") ? { keys: [], all: search } : { keys: [] });
});

on("click", '[data-action="unmark"]', (button) => {
  const list = button.closest(LIST);
  saveMarks(list, { keys: [] });
  first(list, ".pl-title")?.focus();
});

// A bulk action is sent the stored marks, and not just the checkboxes of this page.
onHtmx("config:request", (source, event) => {
  const list = source.closest(LIST);
  if (source.matches("[data-unmarks]")) saveMarks(list, { keys: [] });
  if (!source.closest("[data-marks]")) return;
  const marks = loadMarks(list);
  const { body } = event.detail.ctx.request;
  body.delete("mark");
  for (const key of marks.keys) body.append(marks.all ? "unmark" : "mark", key);
});

// A deleted record is unmarked, or it would still be counted.
onHtmx("before:swap", (source, event) => {
  const recordId = source.closest('[data-panel="delete"]')?.getAttribute("data-row");
  const checkbox = first(document.getElementById(recordId ?? ""), CHECKBOX);
  if (checkbox instanceof HTMLInputElement && event.detail.ctx.response?.raw.ok)
    setMarked(checkbox.closest(LIST), [checkbox], false);
});

/** @param {Element | null} list */
function checkboxesOf(list) {
  return /** @type {HTMLInputElement[]} */ (recordsOf(list).flatMap((record) => all(record, CHECKBOX)));
}

/** @param {Element | null} list */
function storageKey(list) {
  return `putlog-marks-${list?.id}`;
}

/**
 * Reads a list's marks. "Mark all" is forgotten when the search has changed since.
 * @param {Element | null} list
 * @returns {Marks}
 */
function loadMarks(list) {
  /** @type {Marks} */
  const marks = JSON.parse(sessionStorage.getItem(storageKey(list)) ?? '{"keys":[]}');
  const isForAnotherSearch = marks.all && marks.all !== first(list, BAR)?.dataset.marks;
  return isForAnotherSearch ? { keys: [] } : marks;
}

/**
 * @param {Element | null} list
 * @param {Marks} marks
 */
function saveMarks(list, marks) {
  sessionStorage.setItem(storageKey(list), JSON.stringify(marks));
  if (list instanceof HTMLElement) showMarks(list);
}

/**
 * @param {Element | null} list
 * @param {HTMLInputElement[]} checkboxes
 * @param {boolean} isMarked
 */
function setMarked(list, checkboxes, isMarked) {
  // An open confirmation is about the earlier marks, so it is closed.
  first(list, ":scope > [data-panels] > [data-bulk]")?.remove();
  const marks = loadMarks(list);
  const keys = new Set(marks.keys);
  const isListed = marks.all ? !isMarked : isMarked;
  for (const { value } of checkboxes) {
    if (isListed) keys.add(value);
    else keys.delete(value);
  }
  saveMarks(list, { ...marks, keys: [...keys] });
}

/**
 * Makes the checkboxes and the bar show the stored marks.
 * @param {HTMLElement} list
 */
function showMarks(list) {
  const bar = first(list, BAR);
  if (!bar) return;
  const marks = loadMarks(list);
  const keys = new Set(marks.keys);
  const checkboxes = checkboxesOf(list);
  for (const checkbox of checkboxes) {
    checkbox.checked = marks.all ? !keys.has(checkbox.value) : keys.has(checkbox.value);
  }

  const tickedOnPage = checkboxes.filter((checkbox) => checkbox.checked).length;
  const total = first(list, ":scope > .pl-list > div > footer > [data-total]")?.dataset.total;
  if (!marks.all) showCount(bar, { count: keys.size, isExact: true });
  else if (total !== undefined) showCount(bar, { count: Number(total) - keys.size, isExact: true });
  // The list has not been counted, so only this page's records are known.
  else showCount(bar, { count: tickedOnPage, isExact: false });

  Object.assign(first(bar, '[name="all"]') ?? {}, { checked: Boolean(marks.all) });
  Object.assign(first(list, '[data-action="mark_page"]') ?? {}, {
    checked: tickedOnPage > 0 && tickedOnPage === checkboxes.length,
    indeterminate: tickedOnPage > 0 && tickedOnPage < checkboxes.length,
  });
}

/**
 * Writes "3 marked" in the bar, or "25+ marked" where the exact number is not known.
 * @param {HTMLElement} bar
 * @param {{count: number, isExact: boolean}} marked
 */
function showCount(bar, { count, isExact }) {
  const status = first(bar, "[data-marked]");
  if (!status) return;
  const number = count.toLocaleString(document.documentElement.lang) + (isExact ? "" : "+");
  const sentence = number === "1" ? bar.dataset.one : bar.dataset.many?.replace("#", number);
  const text = count > 0 || !isExact ? (sentence ?? "") : "";
  // A screen reader announces every assignment, even of the same text.
  if (status.textContent !== text) status.textContent = text;
  status.dataset.marked = String(count);
}
