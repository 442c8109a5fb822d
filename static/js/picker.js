// A picker chooses one record out of many. The server draws a search box and a select, and this
// joins them into one combobox. The select is hidden, but still holds the value that is posted.
import { first, on, onEach, onHtmx, reportChange } from "./events.js";
import {
  handleArrowKey,
  highlight,
  highlightedOption,
  makeCombobox,
  moveHighlight,
  optionUnderPointer,
  setOpen,
} from "./listbox.js";

const INPUT = "[data-picker] input";

/**
 * @typedef {object} Picker
 * @property {HTMLInputElement} input the search box, which also shows the current choice
 * @property {HTMLSelectElement} select
 * @property {HTMLElement} list the matches
 */

onEach("[data-picker]:has(button)", (element) => {
  const picker = pickerAround(element);
  // The search button is only for browsers without JavaScript.
  first(element, "button")?.remove();
  picker.select.hidden = true;
  picker.input.removeAttribute("name");
  makeCombobox(picker);
  showCurrentChoice(picker);
});

// Until something is typed, the box shows the current choice, which must not narrow the matches.
onHtmx("config:request", (source, event) => {
  if (!source.matches(INPUT)) return;
  const picker = pickerAround(source);
  event.detail.ctx.request.body.set("q", isSearching(picker) ? picker.input.value : "");
});

onHtmx("after:swap", (source) => {
  if (!source.matches(INPUT) || source !== document.activeElement) return;
  const picker = pickerAround(source);
  setOpen(picker, true);
  if (picker.input.value && isSearching(picker)) moveHighlight(picker, 1);
  picker.list.scrollIntoView({ block: "nearest" });
});

on("click", INPUT, (element) => {
  const { input, list } = pickerAround(element);
  if (!list.hidden) return;
  input.select();
  input.dispatchEvent(new Event("pl-open"));
});

// The highlighted match was for the earlier text, so Enter must not choose it.
on("input", INPUT, (input) => highlight(pickerAround(input), undefined));

on("keydown", INPUT, (input, event) => {
  const picker = pickerAround(input);
  if (handleArrowKey(picker, event) || handleKey(picker, event.key)) event.preventDefault();
});

on("mousedown", "[data-picker] .pl-options", (list, event) => {
  const option = optionUnderPointer(event);
  if (option) chooseOption(pickerAround(list), option);
});

on("focusout", INPUT, (input) => {
  const picker = pickerAround(input);
  const option = highlightedOption(picker);
  if (option) chooseOption(picker, option);
  clearIfEmptied(picker);
  setOpen(picker, false);
  // An unfinished search blocks the save, or the user would think that its text had been saved.
  picker.input.setCustomValidity(isSearching(picker) ? (input.dataset.unchosen ?? "") : "");
});

/**
 * @param {Picker} picker
 * @param {string} key
 * @returns {boolean} whether the key was used
 */
function handleKey(picker, key) {
  const option = highlightedOption(picker);
  if (key === "Escape" && (!picker.list.hidden || isSearching(picker))) showCurrentChoice(picker);
  else if (key === "Enter" && option) chooseOption(picker, option);
  else if (key === "Enter" && isSearching(picker)) clearIfEmptied(picker);
  else return false;
  return true;
}

/** @param {HTMLElement} element */
function pickerAround(element) {
  const picker = element.closest("[data-picker]");
  return /** @type {Picker} */ ({
    input: first(picker, "input"),
    select: first(picker, "select"),
    list: first(picker, '[role="listbox"]'),
  });
}

/** @param {Picker} picker */
function chosenLabel({ select }) {
  return select.value === "" ? "" : (select.selectedOptions[0]?.text ?? "");
}

/**
 * Returns whether the box holds something other than the current choice.
 * @param {Picker} picker
 */
function isSearching(picker) {
  return picker.input.value !== chosenLabel(picker);
}

/**
 * @param {Picker} picker
 * @param {HTMLElement} option one of the matches
 */
function chooseOption(picker, option) {
  setChoice(picker, option.dataset.value ?? "", option.textContent);
}

/**
 * Clears the choice if the user has deleted the text.
 * @param {Picker} picker
 */
function clearIfEmptied(picker) {
  if (picker.input.value === "" && chosenLabel(picker) !== "") setChoice(picker, "", "");
}

/**
 * @param {Picker} picker
 * @param {string} value
 * @param {string} label
 */
function setChoice(picker, value, label) {
  picker.select.replaceChildren(new Option(label, value, true, true));
  reportChange(picker.select);
  showCurrentChoice(picker);
}

/**
 * Ends a search: closes the matches, and puts the current choice's label in the box.
 * @param {Picker} picker
 */
function showCurrentChoice(picker) {
  picker.input.value = chosenLabel(picker);
  picker.input.setCustomValidity("");
  setOpen(picker, false);
}
