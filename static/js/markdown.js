// Fetches a Markdown field's preview without loading the whole form again.
import { on } from "./events.js";
import { refresh } from "./field-refresh.js";

on("click", '[data-action="preview_field"]', (button, event) => {
  event.preventDefault();
  const field = button.closest("[data-field]");
  if (field instanceof HTMLElement) refresh(field, button.getAttribute("formaction") ?? "");
});
