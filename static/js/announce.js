// Tells a screen reader what a list has become, since the focus stays in the search box or on the link.
import { afterSwap, first, onHtmx } from "./events.js";

const FOOTER = ":scope > .pl-list > [id$='-footer']";

onHtmx("before:swap", (source, event) => {
  const main = event.detail.tasks.find((task) => task.type === "main")?.target;
  const isList = main instanceof Element && main.matches(".pl-scaffold");
  const list = isList ? main : source.matches('[data-action="count"]') && source.closest(".pl-scaffold");
  if (list) afterSwap(() => announce(document.getElementById(list.id)));
});

/** @param {HTMLElement | null} list */
function announce(list) {
  const footer = first(list, FOOTER);
  const page = first(footer, '[aria-current="page"]');
  const parts = [
    first(list, ".pl-title")?.textContent,
    first(footer, '[data-total], [data-action="count"]')?.textContent,
    page?.getAttribute("aria-label"),
  ];
  // A new node is read out even where the words are the same, as they are after a sort.
  document.getElementById("pl-status")?.replaceChildren(parts.filter(Boolean).join(", "));
}
