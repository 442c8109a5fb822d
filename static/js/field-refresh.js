// Asks the server to redraw parts of a form: the fields that are chained to one that changed, and a
// subform after one of its buttons is pressed.
import { first, on, onHtmx } from "./events.js";
import { enqueue } from "./form-queue.js";
import { CONTROLS, currentEditCount, preserveEdits } from "./preserve-edits.js";

/** Parameters that describe a subform's rows. The server needs them whichever fields are sent. */
const STRUCTURAL_PARAMETER = /^(row|attach)\[/;

/** @type {WeakMap<Element, import("./preserve-edits.js").SentRequest>} the latest request of each element */
const sentRequests = new WeakMap();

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
  // A refused save redraws the whole form, so it must keep later edits just as a refresh does.
  if (source.matches("form[method=post]")) sentRequests.set(source, { editCount: currentEditCount() });
  const fieldNames = sentRequests.get(source)?.fieldNames;
  if (fieldNames) keepOnlyFields(event.detail.ctx.request.body, fieldNames);
});

onHtmx("before:swap", (source, event) => {
  const request = sentRequests.get(source);
  if (!request) return;
  const { tasks } = event.detail;
  for (const task of [...tasks]) {
    const old = typeof task.target === "string" ? document.querySelector(task.target) : task.target;
    const incoming = task.fragment.firstElementChild;
    if (!old || !incoming?.matches("[data-field], [data-panel]")) continue;
    if (wouldInterruptEditor(old, incoming)) tasks.splice(tasks.indexOf(task), 1);
    else preserveEdits(old, incoming, request);
  }
});

/**
 * @param {FormData} body
 * @param {string[]} fieldNames
 */
function keepOnlyFields(body, fieldNames) {
  for (const parameter of [...body.keys()]) {
    const isWanted = fieldNames.some((name) => parameter.endsWith(`[${name}]`));
    if (!isWanted && !STRUCTURAL_PARAMETER.test(parameter)) body.delete(parameter);
  }
}

/**
 * Returns whether a swap would take the cursor out of a rich text or code editor, and show nothing new.
 * @param {Element} old
 * @param {Element} incoming
 */
function wouldInterruptEditor(old, incoming) {
  return (
    old.matches(".pl-field-editor:focus-within") &&
    incoming.matches(".pl-field-editor:not([hidden], [data-refilled])")
  );
}

/**
 * Queues a refresh. The form is read when its turn comes, so it includes what earlier responses changed.
 * @param {HTMLElement} field
 * @param {string} url
 * @param {string[]} [fieldNames] the fields to send, if not all of them
 */
export function refresh(field, url, fieldNames) {
  const form = field.closest("form");
  const source = first(form, ":scope > .pl-fields");
  if (!form || !source) return;
  enqueue(form, async () => {
    sentRequests.set(source, { editCount: currentEditCount(), fieldNames });
    await htmx.ajax("POST", url, { source, target: source, swap: "none" });
    // When a subform's row is removed, the focus is lost with it.
    if (document.activeElement === document.body)
      first(document.getElementById(field.id), '[data-action="add_row"]')?.focus();
  });
}
