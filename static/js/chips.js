// Several records, or tags: each match that is picked, or tag that is typed, becomes a ticked box.
import { all, first, on, onEach, onHtmx, reportChange } from "./events.js";
import { activeOption, highlight, makeCombobox, move, pressed, setOpen, steer } from "./listbox.js";

const INPUT = "[data-chips] > input";

onEach("[data-chips]:not(:has([role=combobox]))", (element) => {
  const box = parts(element);
  first(element, ":scope > button")?.remove();
  // A tag that is still in the box is saved, but a search is not.
  if (!creates(box.input)) box.input.removeAttribute("name");
  makeCombobox(box);
  setOpen(box, false);
});

onHtmx("config:request", (source, event) => {
  if (source.matches(INPUT)) event.detail.ctx.request.body.set("q", parts(source).input.value);
});

onHtmx("after:swap", (source) => {
  if (!source.matches(INPUT) || source !== document.activeElement) return;
  const box = parts(source);
  setOpen(box, !creates(box.input) || first(box.list, '[role="option"]') !== undefined);
  if (box.input.value && !creates(box.input)) move(box, 1);
});

on("click", INPUT, (input) => input.dispatchEvent(new Event("pl-open")));
on("input", INPUT, (input) => highlight(parts(input), undefined));
on("focusout", INPUT, (input) => setOpen(parts(input), false));

on("keydown", INPUT, (input, event) => {
  const box = parts(input);
  const [active, typed] = [activeOption(box), box.input.value.trim()];
  if (steer(box, event)) return;
  if (event.key === "Escape" && !box.list.hidden) setOpen(box, false);
  else if (event.key === "Enter" && active) pick(input, active);
  else if (["Enter", ","].includes(event.key) && typed && creates(box.input))
    add(input, "tags", typed, typed);
  else if (event.key !== "Enter" || !typed) return;
  event.preventDefault();
});

on("mousedown", "[data-chips] .pl-options", (list, event) => {
  const option = pressed(event);
  if (option) pick(list, option);
});

/**
 * @param {HTMLElement} inside
 * @returns {import("./listbox.js").Combobox & {chips: HTMLElement, name: string}}
 */
function parts(inside) {
  const field = inside.closest("[data-chips]");
  const [input, list, chips] = [":scope > input", '[role="listbox"]', ".pl-chips"].map((part) =>
    first(field, part),
  );
  return /** @type {ReturnType<typeof parts>} */ ({
    input,
    list,
    chips,
    name: field?.getAttribute("data-chips"),
  });
}

/** @param {HTMLInputElement} input */
function creates(input) {
  return input.name.startsWith("tags[");
}

/**
 * @param {HTMLElement} inside
 * @param {HTMLElement} option
 */
function pick(inside, option) {
  add(inside, "record", option.dataset.value ?? "", option.textContent);
}

/**
 * @param {HTMLElement} inside
 * @param {"record" | "tags"} prefix
 * @param {string} value
 * @param {string} text
 */
function add(inside, prefix, value, text) {
  const box = parts(inside);
  const chip =
    all(box.chips, "label").find((label) => label.textContent.trim() === text) ??
    document.createElement("label");
  if (!chip.isConnected) {
    chip.append(
      Object.assign(document.createElement("input"), {
        type: "checkbox",
        name: `${prefix}[${box.name}]`,
        value,
      }),
      text,
    );
    box.chips.append(chip);
  }
  const tick = Object.assign(/** @type {HTMLInputElement} */ (first(chip, "input")), { checked: true });
  box.input.value = "";
  setOpen(box, false);
  reportChange(tick);
}
