// Chained fields and a subform's buttons: the server draws again whatever follows from a change.
import { all, first, on, onHtmx } from "./events.js";
import { enqueue } from "./pending.js";

/** @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} Control */

const CONTROLS = ':is(input, select, textarea):is([name^="record["], [name^="tags["])';

/** Counts edits, to tell those made before a request left from those made since. */
let clock = 0;

/** @type {WeakMap<Element, number>} when each control was last edited */
const edits = new WeakMap();

/** @type {WeakMap<Element, {sentAt: number, names?: string[]}>} by the request's source */
const requests = new WeakMap();

on("input", CONTROLS, (control) => edits.set(control, ++clock));

on("change", CONTROLS, (control) => {
  const field = control.closest("[data-field]");
  if (field instanceof HTMLElement && field.dataset.refresh)
    refresh(field, field.dataset.refresh, field.dataset.sends?.split("\n"));
});

on("click", "[data-command]", (button, event) => {
  event.preventDefault();
  button.closest("form")?.toggleAttribute("data-dirty", true);
  const field = button.closest("[data-field]");
  if (field instanceof HTMLElement) refresh(field, button.getAttribute("formaction") ?? "");
});

onHtmx("config:request", (source, event) => {
  const names = requests.get(source)?.names;
  const { body } = event.detail.ctx.request;
  for (const key of names ? [...body.keys()] : []) {
    if (!/^(row|attach)\[/.test(key) && !names?.some((name) => key.endsWith(`[${name}]`))) body.delete(key);
  }
});

onHtmx("before:swap", (source, event) => {
  const request = requests.get(source);
  for (const { target, fragment } of request ? event.detail.tasks : []) {
    const old = typeof target === "string" ? document.querySelector(target) : target;
    if (old && request) keepTyping(old, fragment, request);
  }
});

/**
 * The form is read when the request's turn comes, and so has the earlier answers in it.
 * @param {HTMLElement} field
 * @param {string} url
 * @param {string[]} [names] the fields to send, where that is not all
 */
function refresh(field, url, names) {
  const form = field.closest("form");
  const source = first(form, ":scope > .pl-fields");
  if (!form || !source) return;
  enqueue(form, async () => {
    requests.set(source, { sentAt: clock, names });
    await htmx.ajax("POST", url, { source, target: source, swap: "none" });
    // A removed row takes the focus with it.
    if (document.activeElement === document.body)
      first(document.getElementById(field.id), '[data-action="add_row"]')?.focus();
  });
}

/**
 * Carries over what the answer cannot know of: edits since the request, and fields that were not sent.
 * @param {Element} old
 * @param {DocumentFragment} fragment
 * @param {{sentAt: number, names?: string[]}} request
 */
function keepTyping(old, fragment, { sentAt, names }) {
  const incoming = /** @type {Control[]} */ (all(fragment, CONTROLS));
  for (const control of /** @type {Control[]} */ (all(old, CONTROLS))) {
    const editedAt = edits.get(control);
    const isBox = ["checkbox", "radio"].includes(control.type);
    const twin = incoming.find(
      (own) =>
        own.name === control.name && own.type === control.type && (!isBox || own.value === control.value),
    );
    if (!editedAt || !twin) continue;
    const isUnknown =
      (names !== undefined || control.type === "password") &&
      !twin.closest("[data-field]")?.hasAttribute("data-refilled");
    edits.set(twin, editedAt);
    if (editedAt > sentAt || isUnknown) copy(control, twin);
  }
}

/**
 * @param {Control} from
 * @param {Control} to
 */
function copy(from, to) {
  if (from instanceof HTMLSelectElement && to instanceof HTMLSelectElement) {
    const chosen = [...from.selectedOptions].map((option) => option.value);
    // A picker's select has only the one option that was picked.
    if (from.hidden)
      to.replaceChildren(...[...from.selectedOptions].map((option) => new Option(option.text, option.value)));
    for (const option of to.options) option.selected = chosen.includes(option.value);
  } else if (
    from instanceof HTMLInputElement &&
    to instanceof HTMLInputElement &&
    ["checkbox", "radio"].includes(to.type)
  ) {
    to.checked = from.checked;
  } else {
    to.value = from.value;
  }
}
