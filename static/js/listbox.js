// The list of matches under the search box of a picker or a chips field, with ARIA's combobox roles.
import { all, first } from "./events.js";

/**
 * @typedef {object} Combobox
 * @property {HTMLInputElement} input
 * @property {HTMLElement} list
 */

/** @param {Combobox} box */
export function makeCombobox({ input, list }) {
  input.setAttribute("role", "combobox");
  input.setAttribute("aria-autocomplete", "list");
  input.setAttribute("aria-controls", list.id);
}

/**
 * @param {Combobox} box
 * @param {boolean} isOpen
 */
export function setOpen(box, isOpen) {
  box.list.hidden = !isOpen;
  box.input.setAttribute("aria-expanded", String(isOpen));
  highlight(box, undefined);
}

/** @param {Combobox} box */
export function highlightedOption({ list }) {
  return first(list, '[aria-selected="true"]');
}

/**
 * Moves through the matches on an arrow key. While they are closed, the down arrow fetches them.
 * @param {Combobox} box
 * @param {KeyboardEvent} event
 * @returns {boolean} whether the key was used
 */
export function handleArrowKey(box, event) {
  const isOpen = !box.list.hidden;
  if (event.key === "ArrowDown" && !isOpen) box.input.dispatchEvent(new Event("pl-open"));
  else if (event.key === "ArrowDown") moveHighlight(box, 1);
  else if (event.key === "ArrowUp" && isOpen) moveHighlight(box, -1);
  else return false;
  return true;
}

/**
 * Returns the option that was pressed. The focus is kept in the box, since losing it would close the list.
 * @param {MouseEvent} event
 */
export function optionUnderPointer(event) {
  event.preventDefault();
  const option = event.target instanceof HTMLElement && event.target.closest('[role="option"]');
  return option instanceof HTMLElement ? option : undefined;
}

/**
 * @param {Combobox} box
 * @param {1 | -1} step
 */
export function moveHighlight(box, step) {
  const options = all(box.list, '[role="option"]');
  const position = options.findIndex((option) => option.ariaSelected === "true");
  highlight(box, options[Math.min(Math.max(position + step, 0), options.length - 1)]);
}

/**
 * Highlights one option, or none.
 * @param {Combobox} box
 * @param {HTMLElement | undefined} active
 */
export function highlight({ input, list }, active) {
  for (const option of all(list, '[role="option"]')) {
    option.ariaSelected = String(option === active);
    option.removeAttribute("id");
  }
  if (!active) {
    input.removeAttribute("aria-activedescendant");
    return;
  }
  active.id = `${list.id}-active`;
  input.setAttribute("aria-activedescendant", active.id);
  active.scrollIntoView({ block: "nearest" });
}
