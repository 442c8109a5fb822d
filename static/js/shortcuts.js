// Keyboard shortcuts. In a host's page they work only while the focus is in an embedded list.
import { first } from "./events.js";
import { LIST, recordAround, recordsOf } from "./records.js";

/** Where a letter is text, and not a shortcut. */
const TEXT_ENTRY =
  "input:not([type=checkbox]), textarea, select, [contenteditable], [data-panel] form *, dialog *";

/**
 * @typedef {object} Focused
 * @property {Element | undefined} list the list that has the focus, or else the page's first
 * @property {HTMLElement | undefined} record
 */

/** @type {Record<string, (focused: Focused) => unknown>} */
const SHORTCUTS = {
  "/": ({ list }) => {
    first(list, ':scope > header > :not([open]) > [data-action="search"]')?.click();
    first(list, ':scope > header [name="q"]')?.focus();
  },
  j: (focused) => focusAdjacentRecord(focused, 1),
  k: (focused) => focusAdjacentRecord(focused, -1),
  e: ({ record }) => first(record, '[data-action="edit"]')?.click(),
  x: ({ record }) => first(record, '[name="mark"]')?.click(),
  // This only focuses the Undo button, so that one stray key cannot change a record.
  u: () => first(document, '#pl-messages [data-action="undo"]')?.focus(),
  "?": () => {
    const help = document.getElementById("pl-keys");
    if (help?.togglePopover()) help.focus();
  },
};

document.addEventListener("keydown", (event) => {
  const { target } = event;
  if (event.defaultPrevented || event.altKey) return;
  if (!(target instanceof HTMLElement) || !target.closest(".putlog")) return;
  if (event.ctrlKey || event.metaKey) {
    if (event.key === "k" && focusMenuFilter()) event.preventDefault();
  } else if (Object.hasOwn(SHORTCUTS, event.key) && !target.matches(TEXT_ENTRY)) {
    event.preventDefault();
    const list = target.closest(LIST) ?? first(document, LIST);
    SHORTCUTS[event.key]?.({ list, record: recordAround(target) });
  }
});

/**
 * Moves the focus to the next or the previous record, or to the first if none has it.
 * @param {Focused} focused
 * @param {1 | -1} step
 */
function focusAdjacentRecord({ list, record }, step) {
  const records = recordsOf(list).filter((other) => other.checkVisibility());
  const next = record ? records[records.indexOf(record) + step] : records[0];
  if (!next) return;
  next.tabIndex = -1;
  next.focus();
}

/** Focuses the sidebar's filter, and returns whether the page has one. */
function focusMenuFilter() {
  const filter = first(document, "[data-menu-filter]");
  if (!filter) return false;
  if (!filter.checkVisibility()) document.getElementById("pl-sidebar")?.showPopover();
  filter.focus();
  return true;
}
