// In-place editing: a click opens a cell's editor, Enter saves, and Tab saves and opens the next cell.
import { afterSwap, all, first, mainTask, on, onHtmx } from "./events.js";
import { isDirty, LIST, recordAround, recordsOf } from "./records.js";

const CELL = "[data-editable]";
const EDITOR = '[data-panel="cell"]';
const OPEN_EDITOR = `${CELL} > ${EDITOR}`;
const EDIT_LINK = '[data-action="edit_cell"]';
/** What starts an edit in a cell: its link, or the checkbox of a boolean. */
const EDIT_CONTROL = `:scope > ${EDIT_LINK}, :scope > .pl-toggle > [type=checkbox]`;

/** @type {string | undefined} the id of the cell to open once the current one is saved */
let nextCellId;

on("click", CELL, (cell, event) => {
  const isOnText =
    event.target instanceof Element &&
    event.target.isConnected &&
    !event.target.closest(`a, input, button, ${EDITOR}`);
  const isSelectingText = Boolean(getSelection()?.toString());
  if (isOnText && !isSelectingText) first(cell, `:scope > ${EDIT_LINK}`)?.click();
});

// One editor is open at a time, and what was typed into it is saved before another opens.
onHtmx("before:request", (source, event) => {
  const editor = first(document, OPEN_EDITOR);
  if (!source.matches(EDIT_LINK) || !editor) return;
  const cell = source.closest(CELL);
  if (editor.parentElement === cell) {
    event.preventDefault();
  } else if (isDirty(editor)) {
    event.preventDefault();
    leaveEditor(editor, cell?.id);
  } else {
    leaveEditor(editor, undefined);
  }
});

on("keydown", OPEN_EDITOR, (editor, event) => {
  const control = event.target;
  if (event.defaultPrevented || !(control instanceof HTMLElement) || !control.closest("[data-field]")) return;
  // The browser itself submits on Enter in an input. In a text area, plain Enter starts a new line.
  const isMultiline = control.matches("textarea, [contenteditable]");
  const enterSaves = isMultiline ? event.ctrlKey || event.metaKey : control.matches("select");
  if (event.key === "Enter" && enterSaves) {
    event.preventDefault();
    editor.querySelector("form")?.requestSubmit();
  } else if (event.key === "Tab" && tabLeavesEditor(editor, control, event.shiftKey)) {
    event.preventDefault();
    // A picker accepts its highlighted match when it loses the focus.
    control.blur();
    leaveEditor(editor, adjacentCell(editor.parentElement, event.shiftKey ? -1 : 1)?.id);
  }
});

onHtmx("before:swap", (source, event) => {
  const { ctx, tasks } = event.detail;
  const editor = first(document, OPEN_EDITOR);
  if (editor && isDirty(editor) && !editor.contains(source)) keepEditorThroughSwap(editor, tasks);
  if (!source.matches(`form, ${EDIT_LINK}`)) return;

  // A refused save sends the form back as the main content. A successful one sends only partials.
  const isSaved = ctx.response?.raw.ok && !mainTask(event);
  if (isSaved && source.matches(`${EDITOR} form`)) afterSwap(() => source.closest(EDITOR)?.remove());

  const cell = recordAround(source) && source.closest(CELL);
  if (!cell) return;
  const cellIdToOpen = isSaved ? nextCellId : undefined;
  nextCellId = undefined;
  if (!isSaved) resetToggle(source);
  afterSwap(() => (cellIdToOpen ? openCell(cellIdToOpen) : focusCell(document.getElementById(cell.id))));
});

onHtmx("error", resetToggle);

/**
 * Puts a boolean cell's checkbox back after its save has failed.
 * @param {HTMLElement} source
 */
function resetToggle(source) {
  if (source instanceof HTMLFormElement && source.matches(".pl-toggle")) source.reset();
}

/**
 * Saves an editor that has changes, or closes one that has none.
 * @param {HTMLElement} editor
 * @param {string | undefined} cellIdToOpen the cell to edit next
 */
function leaveEditor(editor, cellIdToOpen) {
  if (isDirty(editor)) {
    nextCellId = cellIdToOpen;
    editor.querySelector("form")?.requestSubmit();
    return;
  }
  const cell = editor.parentElement;
  editor.remove();
  if (cellIdToOpen) openCell(cellIdToOpen);
  else focusCell(cell);
}

/** @param {string} cellId */
function openCell(cellId) {
  const control = first(document.getElementById(cellId), EDIT_CONTROL);
  control?.focus();
  if (control?.matches("a")) setTimeout(() => control.click());
}

/**
 * Focuses the cell's editor if it is open, and otherwise the control that opens it.
 * @param {Element | null} cell
 */
function focusCell(cell) {
  const control = first(cell, `${EDITOR} [autofocus]`);
  (control ?? first(cell, EDIT_CONTROL))?.focus();
  if (control instanceof HTMLInputElement) control.select();
  first(cell, EDITOR)?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

/**
 * Returns false while Tab has another control of the same editor to go to.
 * @param {HTMLElement} editor
 * @param {HTMLElement} control the one that has the focus
 * @param {boolean} isBackwards
 */
function tabLeavesEditor(editor, control, isBackwards) {
  const controls = all(editor, "[data-field] :is(input, select, textarea, [contenteditable])");
  const visible = controls.filter((other) => other.checkVisibility());
  // A group of radio buttons is one tab stop. A conflict adds a second group.
  const isOnlyStop = control.matches("[type=radio]") && !first(editor, ".pl-conflict");
  return isOnlyStop || control === visible.at(isBackwards ? 0 : -1);
}

/**
 * Returns the next or the previous editable cell of the same list.
 * @param {HTMLElement | null} cell
 * @param {1 | -1} step
 */
function adjacentCell(cell, step) {
  if (!cell) return undefined;
  const cells = recordsOf(cell.closest(LIST)).flatMap((record) => all(record, CELL));
  return cells[cells.indexOf(cell) + step];
}

/**
 * Keeps an editor with unsaved text when another request's response redraws its record.
 * @param {HTMLElement} editor
 * @param {import("./events.js").SwapTask[]} tasks
 */
function keepEditorThroughSwap(editor, tasks) {
  const cellId = editor.parentElement?.id ?? "";
  // When a whole list is swapped, lists.js keeps its unsaved forms.
  const redrawsCell = tasks.some(({ fragment }) => first(fragment, `#${cellId}`) && !first(fragment, LIST));
  if (!redrawsCell) return;
  editor.remove();
  afterSwap(() => document.getElementById(cellId)?.append(editor));
}
