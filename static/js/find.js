// Filters that apply as they change, and sorting by several columns.

import { all, on } from "./events.js";

on("change", "[data-submits]", (element, event) => {
  const [form, changed] = [element.closest("form"), event.target];
  // A picker's box is a search. Its select is what holds the choice.
  if (!(changed instanceof Element) || changed.matches("[data-picker] input")) return;
  clearFollowers(form, changed.closest("[data-filter]")?.getAttribute("data-filter"));
  form?.requestSubmit();
});

// Shift sorts by this column as well as by the others.
on("click", "a[data-further]", (link, event) => {
  const list = link.closest(".pl-scaffold");
  if (!event.shiftKey || !list) return;
  event.preventDefault();
  htmx.ajax("GET", link.dataset.further ?? "", { source: link, target: list, swap: "outerHTML" });
});

/**
 * A choice among the old options would select nothing beside the new ones.
 * @param {HTMLFormElement | null} form
 * @param {string | null | undefined} name
 */
function clearFollowers(form, name) {
  for (const filter of all(form, "[data-follows]")) {
    if (!name || !filter.dataset.follows?.split(" ").includes(name)) continue;
    for (const input of all(filter, "select, :checked")) {
      if (input instanceof HTMLSelectElement) input.value = "";
      else if (input instanceof HTMLInputElement) input.checked = false;
    }
  }
}
