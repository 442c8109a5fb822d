// The keyboard's shortcuts. In a host's page they work only while the focus is in an embed.

import { all, first } from "./events.js";
import { ROWS } from "./slots.js";

const TYPING =
  "input:not([type=checkbox]), textarea, select, [contenteditable], [data-panel] form *, dialog *";

/** @type {Record<string, (list: Element | undefined, row: HTMLElement | undefined) => unknown>} */
const KEYS = {
  "/": (list) => {
    first(list, ':scope > header > :not([open]) > [data-action="search"]')?.click();
    first(list, ':scope > header [name="q"]')?.focus();
  },
  j: (list, row) => move(list, row, 1),
  k: (list, row) => move(list, row, -1),
  e: (_, row) => first(row, '[data-action="edit"]')?.click(),
  x: (_, row) => first(row, '[name="mark"]')?.click(),
  // It takes Enter as well, so that one stray key cannot change a record.
  u: () => first(document, '#pl-messages [data-action="undo"]')?.focus(),
  "?": () => {
    const help = document.getElementById("pl-keys");
    if (help?.togglePopover()) help.focus();
  },
};

document.addEventListener("keydown", (event) => {
  const focused = event.target;
  if (
    event.defaultPrevented ||
    event.altKey ||
    !(focused instanceof HTMLElement) ||
    !focused.closest(".putlog")
  )
    return;
  if (event.ctrlKey || event.metaKey) {
    if (event.key === "k" && jump()) event.preventDefault();
  } else if (Object.hasOwn(KEYS, event.key) && !focused.matches(TYPING)) {
    event.preventDefault();
    const row = /** @type {HTMLElement | null} */ (focused.closest("tr[data-record]"));
    KEYS[event.key]?.(focused.closest(".pl-scaffold") ?? first(document, ".pl-scaffold"), row ?? undefined);
  }
});

/**
 * @param {Element | undefined} list
 * @param {HTMLElement | undefined} row
 * @param {number} step
 */
function move(list, row, step) {
  const rows = all(list, ROWS).filter((own) => own.checkVisibility());
  const wanted = row ? rows[rows.indexOf(row) + step] : rows[0];
  if (wanted) wanted.tabIndex = -1;
  wanted?.focus();
}

/** Goes to the sidebar's filter, where Enter opens the first match. */
function jump() {
  const filter = first(document, "[data-menu-filter]");
  if (filter && !filter.checkVisibility()) document.getElementById("pl-sidebar")?.showPopover();
  filter?.focus();
  return filter !== undefined;
}
