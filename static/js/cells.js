// Editing a cell where it stands: a click opens it, Enter saves, and Tab saves and moves on.

import { afterSwap, all, first, on, onHtmx } from "./events.js";
import { isDirty } from "./slots.js";

const EDITOR = '[data-panel="cell"]';
const OPENER = ':scope > [data-action="edit_cell"], :scope > .pl-toggle > [type=checkbox]';

/** @type {string | undefined} the id of the cell to open once the open one is saved */
let next;

on("click", "[data-editable]", (cell, event) => {
  const isOnText =
    event.target instanceof Element &&
    event.target.isConnected &&
    !event.target.closest(`a, input, button, ${EDITOR}`);
  if (isOnText && !getSelection()?.toString()) first(cell, ':scope > [data-action="edit_cell"]')?.click();
});

// One cell is open at a time, and what was typed into it is saved before another opens.
onHtmx("before:request", (source, event) => {
  const [open, cell] = [first(document, `td > ${EDITOR}`), source.closest("td")];
  if (!source.matches('[data-action="edit_cell"]') || !open) return;
  if (open.parentElement === cell || isDirty(open)) event.preventDefault();
  if (open.parentElement !== cell) leave(open, isDirty(open) ? cell?.id : undefined);
});

on("keydown", `td > ${EDITOR}`, (editor, event) => {
  const control = event.target;
  if (event.defaultPrevented || !(control instanceof HTMLElement) || !control.closest("[data-field]")) return;
  const hasLines = control.matches("textarea, [contenteditable]");
  if (event.key === "Enter" && (hasLines ? event.ctrlKey || event.metaKey : control.matches("select"))) {
    event.preventDefault();
    editor.querySelector("form")?.requestSubmit();
  } else if (event.key === "Tab" && isLastStop(editor, control, event.shiftKey)) {
    event.preventDefault();
    // Leaving a picker is what takes its highlighted match.
    control.blur();
    leave(editor, neighbour(editor.parentElement, event.shiftKey ? -1 : 1)?.id);
  }
});

onHtmx("before:swap", (source, event) => {
  const { ctx, tasks } = event.detail;
  const cell = source.closest("tr, .pl-scaffold")?.matches("[data-record]")
    ? source.closest("[data-editable]")
    : null;
  const open = first(document, `td > ${EDITOR}`);
  const isSaved = ctx.response?.raw.ok && tasks.every((task) => task.type !== "main");
  if (open && isDirty(open) && !open.contains(source)) carry(open, tasks);
  if (!source.matches(`form, [data-action="edit_cell"]`)) return;
  if (isSaved && source.matches(`${EDITOR} form`)) afterSwap(() => source.closest(EDITOR)?.remove());
  if (!cell) return;
  const wanted = isSaved ? next : undefined;
  next = undefined;
  if (!isSaved && source instanceof HTMLFormElement && source.matches(".pl-toggle")) source.reset();
  afterSwap(() => (wanted ? enter(wanted) : focusIn(document.getElementById(cell.id))));
});

onHtmx(
  "error",
  (source) => source instanceof HTMLFormElement && source.matches(".pl-toggle") && source.reset(),
);

/**
 * Saves an editor that has been typed in, and closes one that has not.
 * @param {HTMLElement} editor
 * @param {string | undefined} wanted the id of the cell to open then
 */
function leave(editor, wanted) {
  const cell = editor.parentElement;
  if (isDirty(editor)) {
    next = wanted;
    editor.querySelector("form")?.requestSubmit();
    return;
  }
  editor.remove();
  if (wanted) enter(wanted);
  else focusIn(cell);
}

/** @param {string} id */
function enter(id) {
  const opener = first(document.getElementById(id), OPENER);
  opener?.focus();
  if (opener?.matches("a")) setTimeout(() => opener.click());
}

/** @param {Element | null} cell */
function focusIn(cell) {
  const control = first(cell, `${EDITOR} [autofocus]`);
  (control ?? first(cell, OPENER))?.focus();
  if (control instanceof HTMLInputElement) control.select();
  first(cell, EDITOR)?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

/**
 * Within a field of several controls, Tab still goes from one to the next.
 * @param {HTMLElement} editor
 * @param {HTMLElement} control
 * @param {boolean} isBackwards
 */
function isLastStop(editor, control, isBackwards) {
  const stops = all(editor, "[data-field] :is(input, select, textarea, [contenteditable])").filter((own) =>
    own.checkVisibility(),
  );
  return (
    control === stops.at(isBackwards ? 0 : -1) ||
    (control.matches("[type=radio]") && !first(editor, ".pl-conflict"))
  );
}

/**
 * @param {HTMLElement | null} cell
 * @param {number} step
 */
function neighbour(cell, step) {
  const cells = all(cell?.closest("tbody"), ":scope > tr > [data-editable]");
  return cell ? cells[cells.indexOf(cell) + step] : undefined;
}

/**
 * Something else is replacing the row, and must not take what was typed with it.
 * @param {HTMLElement} editor
 * @param {import("./events.js").SwapTask[]} tasks
 */
function carry(editor, tasks) {
  const id = editor.parentElement?.id ?? "";
  if (!tasks.some((task) => first(task.fragment, `#${id}`) && !first(task.fragment, ".pl-scaffold"))) return;
  editor.remove();
  afterSwap(() => document.getElementById(id)?.append(editor));
}
