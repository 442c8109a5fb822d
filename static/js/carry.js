// Carries what the user has done to a field over to the server's new drawing of it.
import { all, first, on } from "./events.js";

/** @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} Control */

/**
 * @typedef {object} Sent
 * @property {number} at the count of edits when the request left
 * @property {string[]} [names] the fields that it had, where that was not all
 */

export const CONTROLS = ':is(input, select, textarea):is([name^="record["], [name^="tags["])';

/** Counts edits, to tell those made before a request left from those made since. */
let clock = 0;

/** @type {WeakMap<Element, number>} when each control was last edited */
const edits = new WeakMap();

/** @type {WeakMap<Element, Element>} for a field that a condition has hidden, the field as it was */
const hidden = new WeakMap();

on("input", CONTROLS, (control) => edits.set(control, ++clock));

export function editCount() {
  return clock;
}

/**
 * Keeps what the answer cannot know of: edits since the request, passwords, and fields that were not sent.
 * @param {Element} old
 * @param {Element} incoming
 * @param {Sent} sent
 */
export function carry(old, incoming, sent) {
  const earlier = hidden.get(old);
  if (incoming.matches("[data-field][hidden]")) hidden.set(incoming, earlier ?? old);
  const twins = /** @type {Control[]} */ (all(incoming, CONTROLS));
  for (const control of /** @type {Control[]} */ (all(earlier ?? old, CONTROLS))) {
    const editedAt = edits.get(control);
    const field = fieldIn(incoming, control);
    if (!editedAt || !field) continue;
    const wasLeftOut = earlier !== undefined || sent.names !== undefined || control.type === "password";
    const twin = twins.find((own) => isTwin(own, control));
    if (twin) edits.set(twin, editedAt);
    if (editedAt <= sent.at && (!wasLeftOut || field.hasAttribute("data-refilled"))) continue;
    if (twin) copy(control, twin);
    else adopt(control, field);
  }
}

/**
 * @param {Element} incoming
 * @param {Control} control
 */
function fieldIn(incoming, control) {
  const id = control.closest("[data-field]")?.id;
  return incoming.id === id ? incoming : first(incoming, `[id="${id}"]`);
}

/**
 * @param {Control} one
 * @param {Control} other
 */
function isTwin(one, other) {
  return one.name === other.name && one.type === other.type && (!isBox(one) || one.value === other.value);
}

/** @param {Control} control */
function isBox(control) {
  return ["checkbox", "radio"].includes(control.type);
}

/**
 * A chip or a file that the browser added has no twin, so it moves over itself.
 * @param {Control} control
 * @param {Element} field
 */
function adopt(control, field) {
  const item = control.closest(".pl-chips > label, .pl-file");
  const list = first(field, ".pl-chips, .pl-files");
  if (item && first(field, "[type=file]:not([multiple])")) list?.replaceChildren(item);
  else if (item) list?.append(item);
}

/**
 * @param {Control} from
 * @param {Control} to
 */
function copy(from, to) {
  if (from instanceof HTMLSelectElement && to instanceof HTMLSelectElement) {
    const chosen = [...from.selectedOptions];
    // A picker's select has only the one option that was picked.
    if (from.hidden) to.replaceChildren(...chosen.map((option) => new Option(option.text, option.value)));
    for (const option of to.options) option.selected = chosen.some(({ value }) => value === option.value);
  } else if (from instanceof HTMLInputElement && to instanceof HTMLInputElement && isBox(to)) {
    to.checked = from.checked;
  } else {
    to.value = from.value;
  }
}
