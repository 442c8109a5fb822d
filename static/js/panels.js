// Panels and nested lists that open in a list: where they go, and how they close.

import { afterSwap, all, first, on, onEach, onHtmx } from "./events.js";
import { refreshList, refreshRow } from "./lists.js";
import { confirmDiscard } from "./messages.js";
import { isDirty, openerOf, SLOT, shownAs, slotOf, slotsOf, wrap } from "./slots.js";

/** What can be closed in place. On a page of its own, a panel's links are plain links. */
const CLOSABLE = `.pl-scaffold [data-panel], ${SLOT}`;
/** What holds a panel, and stays while the panel is swapped for its next step. */
const HOLDER = `${SLOT}, [data-holder]`;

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
  if (event.key !== "Escape" || event.defaultPrevented || first(opened, ":popover-open")) return;
  // Or a dialog would close itself, whatever the answer.
  event.preventDefault();
  if (opened.dataset.panel === "cell" || mayDiscard(opened)) close(opened);
});

on("click", ".pl-links a", (link) => /** @type {HTMLElement} */ (link.parentElement).hidePopover());

// The first click may have been answered already, and the second is then on a new link.
onHtmx("config:request", (source, event) => {
  const click = event.detail.ctx.sourceEvent;
  if (source.matches("a[hx-post]") && click instanceof MouseEvent && click.detail > 1) event.preventDefault();
});

// A second copy would repeat its ids, so the one that is open takes the focus instead.
onHtmx("before:request", (link, event) => {
  const open = link.hasAttribute("hx-post") ? undefined : alreadyOpen(link);
  if (!open) return;
  event.preventDefault();
  focusIn(open);
});

onHtmx("before:swap", (source, event) => {
  const { tasks } = event.detail;
  const main = tasks.find((task) => task.type === "main");
  const row = source.closest("tr");
  if (!main || !source.dataset.opens) return;
  if (source.dataset.position === "none") {
    tasks.splice(tasks.indexOf(main), 1);
    return;
  }
  const holder =
    source.dataset.opens === "row" && row
      ? besideRow(source, row, main.fragment)
      : atTop(source, main.fragment);
  holder.toggleAttribute("data-replaces", source.dataset.position === "replace");
  for (const flag of ["data-keeps-open", "data-refreshes"])
    holder.toggleAttribute(flag, source.hasAttribute(flag));
  afterSwap(() => focusIn(holder));
});

onEach(`:is(${HOLDER}):not(:has([data-panel], [data-scaffold], [data-foreign]))`, (holder) =>
  holder.remove(),
);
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
  const [name, within] = [link.dataset.action, link.closest("[data-row], tr[data-record], .pl-scaffold")];
  const rowId = within?.matches("tr") ? within.id : within?.getAttribute("data-row");
  if (rowId)
    return (
      first(document, `[data-panel="${name}"][data-row="${rowId}"]`) ??
      (link.dataset.opens ? slotOf(link) : undefined)
    );
  const top = `:scope > [data-panels] > [data-panel="${name}"], :scope > [data-panels] > * > [data-panel="${name}"]`;
  return link.dataset.opens ? first(within, top) : undefined;
}

/**
 * A row has one panel of its own at a time, and each nested list once. What holds typing stays.
 * @param {HTMLElement} link
 * @param {HTMLTableRowElement} row
 * @param {DocumentFragment} fragment
 */
function besideRow(link, row, fragment) {
  const closesOthers =
    fragment.firstElementChild?.getAttribute("data-row") === row.id && !("keepsOpen" in link.dataset);
  for (const slot of slotsOf(row)) {
    const isOwn = first(slot, `:scope > td > [data-row="${row.id}"]`) && !("keepsOpen" in slot.dataset);
    if ((slot === slotOf(link) || (closesOthers && isOwn)) && !isDirty(slot)) slot.remove();
  }
  prepare(fragment);
  return wrap(link, row, fragment);
}

/**
 * @param {HTMLElement} link
 * @param {DocumentFragment} fragment
 */
function atTop(link, fragment) {
  const isDialog = link.dataset.position === "dialog";
  const holder = Object.assign(document.createElement(isDialog ? "dialog" : "div"), {
    className: isDialog ? "pl-dialog" : "",
  });
  // A question about the marks as they were would only mislead.
  const stale = first(fragment, "[data-bulk]")
    ? all(link.closest(".pl-scaffold"), ":scope > [data-panels] [data-bulk]")
    : [];
  for (const panel of [...stale, alreadyOpen(link)]) panel?.remove();
  prepare(fragment);
  holder.dataset.holder = link.dataset.action;
  holder.ariaLabel = isDialog ? link.title : null;
  holder.addEventListener("close", () => holder.remove());
  holder.append(fragment);
  fragment.append(holder);
  return holder;
}

/**
 * Keeps each list on the page once, and marks what came from outside Putlog as worth keeping.
 * @param {DocumentFragment} fragment
 */
function prepare(fragment) {
  if (!first(fragment, "[data-panel], [data-scaffold]"))
    fragment.firstElementChild?.setAttribute("data-foreign", "");
  for (const list of all(fragment, "[data-scaffold][id]")) {
    const twin = document.getElementById(list.id);
    if (twin) (isDirty(twin) || twin.parentElement?.matches(".pl-main") ? list : twin).remove();
  }
}

/** @param {HTMLElement} opened */
function focusIn(opened) {
  const shown = all(opened, "[autofocus]").find((element) => element.checkVisibility());
  (shown ?? first(opened, ".pl-title, [data-panel]") ?? opened).focus({ preventScroll: true });
  opened.scrollIntoView({ block: "nearest" });
}

/** @param {HTMLElement} opened */
function mayDiscard(opened) {
  return !isDirty(opened) || confirmDiscard();
}

/** @param {HTMLElement} opened */
async function close(opened) {
  const isHeld = opened.parentElement?.matches(`${SLOT} > td, [data-holder]`);
  const holder = /** @type {HTMLElement} */ (isHeld ? opened.closest(HOLDER) : opened);
  const [list, cell, rowId] = [
    holder.closest(".pl-scaffold"),
    holder.closest("[data-editable]"),
    holder.dataset.owner ?? opened.dataset.row,
  ];
  const name = `[data-action="${holder.dataset.holder ?? opened.dataset.panel}"]`;
  holder.remove();
  if ("refreshes" in holder.dataset) await (rowId ? refreshRow(rowId) : refreshList(list));
  const around = rowId ? document.getElementById(rowId) : document.getElementById(list?.id ?? "");
  const link = holder.matches(SLOT)
    ? openerOf(holder)
    : (first(cell, "[data-action]") ?? first(around, name));
  link?.removeAttribute("aria-expanded");
  (shownAs(link) ?? first(list, ".pl-title"))?.focus();
}
