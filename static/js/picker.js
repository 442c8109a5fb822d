// Makes a picker's search box and select into one combobox. The select still holds the value.
import { all, first, on, onEach, onHtmx } from "./events.js";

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
  input.setAttribute("role", "combobox");
  input.setAttribute("aria-autocomplete", "list");
  input.setAttribute("aria-controls", list.id);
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
  const active = first(picker.list, '[aria-selected="true"]');
  if (event.key === "ArrowDown" && !isOpen) input.dispatchEvent(new Event("pl-open"));
  else if (event.key === "ArrowDown") move(picker, 1);
  else if (event.key === "ArrowUp" && isOpen) move(picker, -1);
  else if (event.key === "Escape" && (isOpen || picker.input.value !== label(picker))) settle(picker);
  else if (event.key === "Enter" && active) choose(picker, active.dataset.value ?? "", active.textContent);
  else if (event.key === "Enter" && picker.input.value !== label(picker)) clearIfEmptied(picker);
  else return;
  event.preventDefault();
});

// On `mousedown`, so that the box keeps the focus and the list stays until the choice is made.
on("mousedown", ".pl-options", (list, event) => {
  event.preventDefault();
  const option = event.target instanceof HTMLElement && event.target.closest('[role="option"]');
  if (option instanceof HTMLElement) choose(parts(list), option.dataset.value ?? "", option.textContent);
});

// A search that is left half done must not be saved as if it had changed something.
on("focusout", INPUT, (input) => {
  const picker = parts(input);
  const active = first(picker.list, '[aria-selected="true"]');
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
  for (const name of ["input", "change"]) picker.select.dispatchEvent(new Event(name, { bubbles: true }));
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

/**
 * @param {Picker} picker
 * @param {boolean} isOpen
 */
function setOpen(picker, isOpen) {
  picker.list.hidden = !isOpen;
  picker.input.setAttribute("aria-expanded", String(isOpen));
  highlight(picker, undefined);
}

/**
 * @param {Picker} picker
 * @param {1 | -1} step
 */
function move(picker, step) {
  const options = all(picker.list, '[role="option"]');
  const place = options.findIndex((option) => option.ariaSelected === "true");
  highlight(picker, options[Math.min(Math.max(place + step, 0), options.length - 1)]);
}

/**
 * @param {Picker} picker
 * @param {HTMLElement | undefined} active
 */
function highlight({ input, list }, active) {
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
