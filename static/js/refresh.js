// Chained fields and a subform's buttons: the server draws again whatever follows from a change.
import { CONTROLS, carry, editCount } from "./carry.js";
import { first, on, onHtmx } from "./events.js";
import { enqueue } from "./pending.js";

/** @type {WeakMap<Element, import("./carry.js").Sent>} by the request's source */
const requests = new WeakMap();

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
  if (source.matches("form[method=post]")) requests.set(source, { at: editCount() });
  const names = requests.get(source)?.names;
  const { body } = event.detail.ctx.request;
  for (const key of names ? [...body.keys()] : []) {
    if (!/^(row|attach)\[/.test(key) && !names?.some((name) => key.endsWith(`[${name}]`))) body.delete(key);
  }
});

// A refused save draws the whole form again, and is treated alike.
onHtmx("before:swap", (source, event) => {
  const [sent, { tasks }] = [requests.get(source), event.detail];
  for (const task of [...tasks]) {
    const old = typeof task.target === "string" ? document.querySelector(task.target) : task.target;
    const incoming = task.fragment.firstElementChild;
    if (!sent || !old || !incoming?.matches("[data-field], [data-panel]")) continue;
    if (isBeingWrittenIn(old, incoming)) tasks.splice(tasks.indexOf(task), 1);
    else carry(old, incoming, sent);
  }
});

/**
 * A new editor would start without the cursor, and would have nothing new to show.
 * @param {Element} old
 * @param {Element} incoming
 */
function isBeingWrittenIn(old, incoming) {
  return (
    old.matches(".pl-field-editor:focus-within") &&
    incoming.matches(".pl-field-editor:not([hidden], [data-refilled])")
  );
}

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
    requests.set(source, { at: editCount(), names });
    await htmx.ajax("POST", url, { source, target: source, swap: "none" });
    // A removed row takes the focus with it.
    if (document.activeElement === document.body)
      first(document.getElementById(field.id), '[data-action="add_row"]')?.focus();
  });
}
