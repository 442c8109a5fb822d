// A field of several records or tags. Each match that is picked, and each tag that is typed, becomes
// a chip: a label with a ticked checkbox in it.
import { all, first, on, onEach, onHtmx, reportChange } from "./events.js";
import {
  handleArrowKey,
  highlight,
  highlightedOption,
  makeCombobox,
  moveHighlight,
  optionUnderPointer,
  setOpen,
} from "./listbox.js";

const INPUT = "[data-chips] > input";

/**
 * @typedef {object} ChipsField
 * @property {HTMLInputElement} input the search box
 * @property {HTMLElement} list the matches
 * @property {HTMLElement} chips the element around the chips
 * @property {string} name the column's name
 */

onEach("[data-chips]:not(:has([role=combobox]))", (element) => {
  const field = fieldAround(element);
  // The search button is only for browsers without JavaScript.
  first(element, ":scope > button")?.remove();
  // A tag that is still in the box is saved with the form, but a search is not.
  if (!acceptsNewTags(field)) field.input.removeAttribute("name");
  makeCombobox(field);
  setOpen(field, false);
});

onHtmx("config:request", (source, event) => {
  if (source.matches(INPUT)) event.detail.ctx.request.body.set("q", fieldAround(source).input.value);
});

onHtmx("after:swap", (source) => {
  if (!source.matches(INPUT) || source !== document.activeElement) return;
  const field = fieldAround(source);
  const hasMatches = first(field.list, '[role="option"]') !== undefined;
  setOpen(field, hasMatches || !acceptsNewTags(field));
  if (field.input.value && !acceptsNewTags(field)) moveHighlight(field, 1);
});

on("click", INPUT, (input) => input.dispatchEvent(new Event("pl-open")));
on("input", INPUT, (input) => highlight(fieldAround(input), undefined));
on("focusout", INPUT, (input) => setOpen(fieldAround(input), false));

on("keydown", INPUT, (input, event) => {
  const field = fieldAround(input);
  if (handleArrowKey(field, event) || handleKey(field, event.key)) event.preventDefault();
});

on("mousedown", "[data-chips] .pl-options", (list, event) => {
  const option = optionUnderPointer(event);
  if (option) pick(fieldAround(list), option);
});

/**
 * @param {ChipsField} field
 * @param {string} key
 * @returns {boolean} whether the key was used
 */
function handleKey(field, key) {
  const option = highlightedOption(field);
  const typed = field.input.value.trim();
  if (key === "Escape" && !field.list.hidden) {
    setOpen(field, false);
  } else if (key === "Enter" && option) {
    pick(field, option);
  } else if (["Enter", ","].includes(key) && typed && acceptsNewTags(field)) {
    addChip(field, { name: `tags[${field.name}]`, value: typed, label: typed });
  } else {
    // Enter in an unfinished search must not submit the form.
    return key === "Enter" && typed !== "";
  }
  return true;
}

/** @param {HTMLElement} element */
function fieldAround(element) {
  const field = element.closest("[data-chips]");
  return /** @type {ChipsField} */ ({
    input: first(field, ":scope > input"),
    list: first(field, '[role="listbox"]'),
    chips: first(field, ".pl-chips"),
    name: field?.getAttribute("data-chips"),
  });
}

/** @param {ChipsField} field */
function acceptsNewTags(field) {
  return field.input.name.startsWith("tags[");
}

/**
 * @param {ChipsField} field
 * @param {HTMLElement} option
 */
function pick(field, option) {
  const value = option.dataset.value ?? "";
  addChip(field, { name: `record[${field.name}]`, value, label: option.textContent });
}

/**
 * Adds a chip, or ticks the one that already has this label.
 * @param {ChipsField} field
 * @param {{name: string, value: string, label: string}} chip what its checkbox posts, and its text
 */
function addChip(field, { name, value, label }) {
  let chip = all(field.chips, "label").find((other) => other.textContent.trim() === label);
  if (!chip) {
    chip = document.createElement("label");
    chip.append(Object.assign(document.createElement("input"), { type: "checkbox", name, value }), label);
    field.chips.append(chip);
  }
  const checkbox = /** @type {HTMLInputElement} */ (first(chip, "input"));
  checkbox.checked = true;
  field.input.value = "";
  setOpen(field, false);
  reportChange(checkbox);
}
