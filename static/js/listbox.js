// The list of matches under a picker's or a tag field's search box.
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
export function activeOption({ list }) {
  return first(list, '[aria-selected="true"]');
}

/**
 * Moves through the matches, or opens them, for an arrow key.
 * @param {Combobox} box
 * @param {KeyboardEvent} event
 * @returns {boolean} whether it was one
 */
export function steer(box, event) {
  const isOpen = !box.list.hidden;
  if (event.key === "ArrowDown" && !isOpen) box.input.dispatchEvent(new Event("pl-open"));
  else if (event.key === "ArrowDown") move(box, 1);
  else if (event.key === "ArrowUp" && isOpen) move(box, -1);
  else return false;
  event.preventDefault();
  return true;
}

/**
 * The option under the pointer. The box keeps the focus, so that the list stays until the choice is made.
 * @param {MouseEvent} event
 */
export function pressed(event) {
  event.preventDefault();
  const option = event.target instanceof HTMLElement && event.target.closest('[role="option"]');
  return option instanceof HTMLElement ? option : undefined;
}

/**
 * @param {Combobox} box
 * @param {1 | -1} step
 */
export function move(box, step) {
  const options = all(box.list, '[role="option"]');
  const place = options.findIndex((option) => option.ariaSelected === "true");
  highlight(box, options[Math.min(Math.max(place + step, 0), options.length - 1)]);
}

/**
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
