// When the server redraws a field, this copies over the user's edits that the server has not seen.
import { all, first, on } from "./events.js";

/** @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} Control */

/**
 * What a request told the server.
 * @typedef {object} SentRequest
 * @property {number} editCount the number of edits that had been made when it left
 * @property {string[]} [fieldNames] the fields that it sent, if it did not send all of them
 */

export const CONTROLS = ':is(input, select, textarea):is([name^="record["], [name^="tags["])';

/** Edits are numbered, to tell those made before a request left from those made since. */
let editCount = 0;

/** @type {WeakMap<Element, number>} the number of each control's latest edit */
const latestEdits = new WeakMap();

/** @type {WeakMap<Element, Element>} for a field that a condition has hidden, its last visible version */
const fieldsBeforeHiding = new WeakMap();

on("input", CONTROLS, (control) => latestEdits.set(control, ++editCount));

export function currentEditCount() {
  return editCount;
}

/**
 * Copies to `incoming` what the response cannot contain: edits made since the request left,
 * passwords, and edits to fields that were not sent.
 * @param {Element} old the field or form in the page
 * @param {Element} incoming the one that is about to replace it
 * @param {SentRequest} request
 */
export function preserveEdits(old, incoming, request) {
  const beforeHiding = fieldsBeforeHiding.get(old);
  const edited = beforeHiding ?? old;
  if (incoming.matches("[data-field][hidden]")) fieldsBeforeHiding.set(incoming, edited);

  const incomingControls = controlsIn(incoming);
  for (const control of controlsIn(edited)) {
    const editNumber = latestEdits.get(control);
    const incomingField = matchingField(incoming, control);
    if (!editNumber || !incomingField) continue;

    const replacement = incomingControls.find((other) => isSameControl(other, control));
    if (replacement) latestEdits.set(replacement, editNumber);

    const isEditedSince = editNumber > request.editCount;
    const mayBeMissing =
      beforeHiding !== undefined || request.fieldNames !== undefined || control.type === "password";
    // `data-refilled` means that a chain has set the value on purpose, which wins over an older edit.
    const serverValueWins = !mayBeMissing || incomingField.hasAttribute("data-refilled");
    if (serverValueWins && !isEditedSince) continue;

    if (replacement) copyValue(control, replacement);
    else moveAddedItem(control, incomingField);
  }
}

/** @param {Element} element */
function controlsIn(element) {
  return /** @type {Control[]} */ (all(element, CONTROLS));
}

/**
 * Finds the new version of the field that holds `control`.
 * @param {Element} incoming
 * @param {Control} control
 */
function matchingField(incoming, control) {
  const id = control.closest("[data-field]")?.id;
  return incoming.id === id ? incoming : first(incoming, `[id="${id}"]`);
}

/**
 * @param {Control} one
 * @param {Control} other
 */
function isSameControl(one, other) {
  if (one.name !== other.name || one.type !== other.type) return false;
  return !isCheckable(one) || one.value === other.value;
}

/** @param {Control} control */
function isCheckable(control) {
  return ["checkbox", "radio"].includes(control.type);
}

/**
 * Moves a chip or an uploaded file into the new field. A script added it, so the response lacks it.
 * @param {Control} control
 * @param {Element} field
 */
function moveAddedItem(control, field) {
  const item = control.closest(".pl-chips > label, .pl-file");
  const list = first(field, ".pl-chips, .pl-files");
  if (!item || !list) return;
  const takesOneFile = first(field, "[type=file]:not([multiple])") !== undefined;
  if (takesOneFile) list.replaceChildren(item);
  else list.append(item);
}

/**
 * @param {Control} from
 * @param {Control} to
 */
function copyValue(from, to) {
  if (from instanceof HTMLSelectElement && to instanceof HTMLSelectElement) {
    const chosen = [...from.selectedOptions];
    // A picker's hidden select has only the option that was picked, so the option itself is copied.
    if (from.hidden) to.replaceChildren(...chosen.map((option) => new Option(option.text, option.value)));
    for (const option of to.options) option.selected = chosen.some(({ value }) => value === option.value);
  } else if (from instanceof HTMLInputElement && to instanceof HTMLInputElement && isCheckable(to)) {
    to.checked = from.checked;
  } else {
    to.value = from.value;
  }
}
