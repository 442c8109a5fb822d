// Submits filters as soon as they change, and sorts by a second column on Shift-click.

import { all, on } from "./events.js";
import { LIST } from "./records.js";

on("change", "[data-submits]", (element, event) => {
  const form = element.closest("form");
  const changed = event.target;
  // A picker's text box is only for searching. Its select fires another event when the choice changes.
  if (!(changed instanceof Element) || changed.matches("[data-picker] input")) return;
  clearDependentFilters(form, changed.closest("[data-filter]")?.getAttribute("data-filter"));
  form?.requestSubmit();
});

// A heading's `data-further` is the URL that adds its column to the current sort.
on("click", "a[data-further]", (link, event) => {
  const list = link.closest(LIST);
  if (!event.shiftKey || !list) return;
  event.preventDefault();
  htmx.ajax("GET", link.dataset.further ?? "", { source: link, target: list, swap: "outerHTML" });
});

/**
 * Clears the filters whose options depend on the one that changed. Their old choice would match nothing.
 * @param {HTMLFormElement | null} form
 * @param {string | null | undefined} name
 */
function clearDependentFilters(form, name) {
  for (const filter of all(form, "[data-follows]")) {
    if (!name || !filter.dataset.follows?.split(" ").includes(name)) continue;
    for (const input of all(filter, "select, :checked")) {
      if (input instanceof HTMLSelectElement) input.value = "";
      else if (input instanceof HTMLInputElement) input.checked = false;
    }
  }
}
