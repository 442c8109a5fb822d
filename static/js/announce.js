// Tells a screen reader that a list has changed. The focus stays in the search box or on the link
// that was used, so nothing else would be read out.
import { afterSwap, first, mainTask, onHtmx } from "./events.js";
import { LIST } from "./records.js";

const FOOTER = ":scope > .pl-list > [id$='-footer']";

onHtmx("before:swap", (source, event) => {
  const target = mainTask(event)?.target;
  const replacesList = target instanceof Element && target.matches(LIST);
  const countedList = source.matches('[data-action="count"]') ? source.closest(LIST) : null;
  const list = replacesList ? target : countedList;
  if (list) afterSwap(() => announce(document.getElementById(list.id)));
});

/**
 * Reads out the list's title, its number of records and its page.
 * @param {HTMLElement | null} list
 */
function announce(list) {
  const footer = first(list, FOOTER);
  const page = first(footer, '[aria-current="page"]');
  const parts = [
    first(list, ".pl-title")?.textContent,
    first(footer, '[data-total], [data-action="count"]')?.textContent,
    page?.getAttribute("aria-label"),
  ];
  // Replacing the node makes it be read out even when the words are the same, as they are after a sort.
  document.getElementById("pl-status")?.replaceChildren(parts.filter(Boolean).join(", "));
}
