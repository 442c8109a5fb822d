// Shows a Markdown field's preview, and keeps an open preview up to date while the user types.
import { first, on, onHtmx } from "./events.js";
import { refresh } from "./field-refresh.js";

const BUTTON = '[data-action="preview_field"]';
const PREVIEW = "[data-field-preview]";
const TYPING_PAUSE_MILLISECONDS = 500;

/** @type {WeakMap<Element, ReturnType<typeof setTimeout>>} the timer of each field's next update */
const timers = new WeakMap();

on("click", BUTTON, (button, event) => {
  event.preventDefault();
  const field = button.closest("[data-field]");
  if (field instanceof HTMLElement) requestPreview(field);
});

on("input", ".pl-field-markdown", (field) => {
  if (!first(field, PREVIEW)) return;
  clearTimeout(timers.get(field));
  const timer = setTimeout(() => field.isConnected && requestPreview(field), TYPING_PAUSE_MILLISECONDS);
  timers.set(field, timer);
});

// The server sends the whole field, but only its preview is used. A new text area would lose the
// cursor's position and the undo history.
onHtmx("before:swap", (_, event) => {
  const { tasks } = event.detail;
  for (const task of [...tasks]) {
    const incoming = task.fragment.firstElementChild;
    const preview = incoming?.matches("[data-field]") ? first(incoming, `:scope > ${PREVIEW}`) : undefined;
    const field = incoming && document.getElementById(incoming.id);
    if (!preview || !field) continue;
    tasks.splice(tasks.indexOf(task), 1);
    first(field, PREVIEW)?.remove();
    first(field, BUTTON)?.parentElement?.after(preview);
  }
});

/** @param {HTMLElement} field */
function requestPreview(field) {
  refresh(field, first(field, BUTTON)?.getAttribute("formaction") ?? "");
}
