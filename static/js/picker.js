// Makes a picker's search box and select into one combobox. The select still holds the value.
import { first, on, onEach, onHtmx, reportChange } from "./events.js";
import { activeOption, highlight, makeCombobox, move, pressed, setOpen, steer } from "./listbox.js";

const INPUT = "[data-picker] input";

/**
 * @typedef {object} Picker
 * @property {HTMLInputElement} input
 * @property {HTMLSelectElement} select
 * @property {HTMLElement} list
 */

onEach("[data-picker]:has(button)", (element) => {
  const { input, select, list } = parts(element);
  first(element, "button")?.remove();
  select.hidden = true;
  input.removeAttribute("name");
  makeCombobox({ input, list });
  settle(parts(element));
});

// Until something is typed, the box shows the current choice, which is not a search.
onHtmx("config:request", (source, event) => {
  if (!source.matches(INPUT)) return;
  const picker = parts(source);
  event.detail.ctx.request.body.set("q", picker.input.value === label(picker) ? "" : picker.input.value);
});

onHtmx("after:swap", (source) => {
  if (!source.matches(INPUT) || source !== document.activeElement) return;
  const picker = parts(source);
  setOpen(picker, true);
  if (picker.input.value && picker.input.value !== label(picker)) move(picker, 1);
  picker.list.scrollIntoView({ block: "nearest" });
});

on("click", INPUT, (input) => {
  if (!parts(input).list.hidden) return;
  parts(input).input.select();
  input.dispatchEvent(new Event("pl-open"));
});

// The highlighted match was for other text, and Enter must not take it.
on("input", INPUT, (input) => highlight(parts(input), undefined));

on("keydown", INPUT, (input, event) => {
  const picker = parts(input);
  const isOpen = !picker.list.hidden;
  const active = activeOption(picker);
  if (steer(picker, event)) return;
  if (event.key === "Escape" && (isOpen || picker.input.value !== label(picker))) settle(picker);
  else if (event.key === "Enter" && active) choose(picker, active.dataset.value ?? "", active.textContent);
  else if (event.key === "Enter" && picker.input.value !== label(picker)) clearIfEmptied(picker);
  else return;
  event.preventDefault();
});

on("mousedown", "[data-picker] .pl-options", (list, event) => {
  const option = pressed(event);
  if (option) choose(parts(list), option.dataset.value ?? "", option.textContent);
});

// A search that is left half done must not be saved as if it had changed something.
on("focusout", INPUT, (input) => {
  const picker = parts(input);
  const active = activeOption(picker);
  if (active) choose(picker, active.dataset.value ?? "", active.textContent);
  clearIfEmptied(picker);
  setOpen(picker, false);
  picker.input.setCustomValidity(picker.input.value === label(picker) ? "" : (input.dataset.unchosen ?? ""));
});

/**
 * @param {HTMLElement} inside
 * @returns {Picker}
 */
function parts(inside) {
  const picker = inside.closest("[data-picker]");
  const [input, select, list] = ["input", "select", '[role="listbox"]'].map((part) => first(picker, part));
  return /** @type {Picker} */ ({ input, select, list });
}

/**
 * The current choice as a text box can hold it.
 * @param {Picker} picker
 */
function label({ select }) {
  return select.value === "" ? "" : (select.selectedOptions[0]?.text ?? "");
}

/**
 * @param {Picker} picker
 * @param {string} value
 * @param {string} text
 */
function choose(picker, value, text) {
  picker.select.replaceChildren(new Option(text, value, true, true));
  reportChange(picker.select);
  settle(picker);
}

/** @param {Picker} picker */
function clearIfEmptied(picker) {
  if (picker.input.value === "" && label(picker) !== "") choose(picker, "", "");
}

/**
 * Closes the list, and shows the choice instead of a search that came to nothing.
 * @param {Picker} picker
 */
function settle(picker) {
  picker.input.value = label(picker);
  picker.input.setCustomValidity("");
  setOpen(picker, false);
}
