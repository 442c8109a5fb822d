// Panels and nested lists that open in a list: where they go, and how they close.
import { afterSwap, all, first, on, onEach, onHtmx } from "./events.js";
import { isDirty, openerOf, SLOT, slotOf, slotsOf, wrap } from "./slots.js";

/** What can be closed in place. On a page of its own, a panel's links are plain links. */
const CLOSABLE = `.pl-scaffold [data-panel], ${SLOT}`;

on("input", "[data-panel] form[method=post]", (form, event) => {
  const isTab = event.target instanceof Element && event.target.matches("[data-tab]");
  if (!isTab) form.toggleAttribute("data-dirty", true);
});

on("click", '[data-action="cancel"], [data-action="close"]', (link, event) => {
  const opened = link.closest(CLOSABLE);
  if (!(opened instanceof HTMLElement)) return;
  event.preventDefault();
  // Cancel speaks for its own form, but not for the forms in a nested list.
  if (link.closest("form") || mayDiscard(opened)) close(opened);
});

on("keydown", CLOSABLE, (opened, event) => {
  if (event.key === "Escape" && !event.defaultPrevented && mayDiscard(opened)) close(opened);
});

// A second copy would repeat its ids, so the one that is open takes the focus instead.
onHtmx("before:request", (link, event) => {
  const open = alreadyOpen(link);
  if (!open) return;
  event.preventDefault();
  focusIn(open);
});

onHtmx("before:swap", (source, event) => {
  const main = event.detail.tasks.find((task) => task.type === "main");
  const row = source.closest("tr");
  if (!main) return;
  if (source.dataset.opens === "row" && row) {
    makeRoom(row, main.fragment);
    const slot = wrap(source, row, main.fragment);
    afterSwap(() => focusIn(slot));
  } else if (source.dataset.opens === "top") {
    const panel = first(main.fragment, "[data-panel]");
    afterSwap(() => panel?.scrollIntoView({ block: "nearest" }));
  }
});

onEach(`${SLOT}:not(:has([data-panel], [data-scaffold]))`, (slot) => slot.remove());

onEach(
  'a[data-opens="row"]:is([aria-expanded], :focus), tr:has(+ .pl-panel-row) a[data-opens]',
  markExpanded,
);

/** @param {HTMLElement} link */
function markExpanded(link) {
  if (slotOf(link)) link.setAttribute("aria-expanded", "true");
  else link.removeAttribute("aria-expanded");
}

/** @param {HTMLElement} link */
function alreadyOpen(link) {
  const name = link.dataset.action;
  const rowId =
    link.closest("[data-row], tr[data-record]")?.getAttribute("data-row") ?? link.closest("tr")?.id;
  if (link.dataset.opens === "top") {
    return first(link.closest("[data-scaffold]"), `:scope > [data-panels] > [data-panel="${name}"]`);
  }
  const panel = name && rowId ? first(document, `[data-panel="${name}"][data-row="${rowId}"]`) : undefined;
  return panel ?? (link.dataset.opens ? slotOf(link) : undefined);
}

/**
 * A row has one panel of its own at a time, and each nested list once. What holds typing stays.
 * @param {HTMLElement} row
 * @param {DocumentFragment} fragment
 */
function makeRoom(row, fragment) {
  const own = `:scope > td > [data-row="${row.id}"]`;
  const opensOwn = fragment.firstElementChild?.getAttribute("data-row") === row.id;
  for (const slot of slotsOf(row).filter((slot) => opensOwn && first(slot, own) && !isDirty(slot)))
    slot.remove();
  for (const list of all(fragment, "[data-scaffold][id]")) {
    const twin = document.getElementById(list.id);
    if (twin) (isDirty(twin) ? list : twin).remove();
  }
}

/** @param {HTMLElement} opened */
function focusIn(opened) {
  (first(opened, "[autofocus]") ?? first(opened, ".pl-title") ?? opened).focus({ preventScroll: true });
  opened.scrollIntoView({ block: "nearest" });
}

/** @param {HTMLElement} opened */
function mayDiscard(opened) {
  return !isDirty(opened) || confirm(document.getElementById("pl-messages")?.dataset.discard);
}

/** @param {HTMLElement} opened */
function close(opened) {
  const slot = opened.parentElement?.matches(`${SLOT} > td`) ? opened.parentElement.parentElement : opened;
  const header = first(opened.closest(".pl-scaffold"), ":scope > header");
  const link = slot?.matches(SLOT)
    ? openerOf(slot)
    : first(header, `[data-action="${opened.dataset.panel}"]`);
  slot?.remove();
  link?.removeAttribute("aria-expanded");
  (link ?? first(header, ".pl-title"))?.focus();
}
