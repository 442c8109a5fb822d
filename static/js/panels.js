// Opens and closes panels and nested lists inside a list. A record's link opens in a slot next to
// the record (see panel-slots.js). Other links open in a holder above the list, or in a dialog.
import { afterSwap, all, first, mainTask, on, onEach, onHtmx } from "./events.js";
import { focusLink } from "./focus.js";
import { confirmDiscard } from "./messages.js";
import { openerOf, SLOT, slotOpenedBy, slotsOf, wrapInSlot } from "./panel-slots.js";
import { isDirty, LIST, RECORD, recordAround, reload } from "./records.js";

/** What can be closed in place. When a panel is a whole page, its Cancel is a plain link. */
const CLOSABLE = `${LIST} [data-panel], ${SLOT}`;
/** The element around a panel. It stays while the panel is swapped, such as for a form with errors. */
const HOLDER = `${SLOT}, [data-holder]`;

on("click", '[data-action="cancel"], [data-action="close"]', (link, event) => {
  const opened = link.closest(CLOSABLE);
  if (!(opened instanceof HTMLElement)) return;
  event.preventDefault();
  // Cancel means to discard its own form. Closing a nested list asks about the forms that are in it.
  if (link.closest("form") || mayDiscard(opened)) close(opened);
});

on("keydown", CLOSABLE, (opened, event) => {
  if (event.key !== "Escape" || event.defaultPrevented || first(opened, ":popover-open")) return;
  // By default a dialog closes on Escape, even if the user wants to keep their changes.
  event.preventDefault();
  if (opened.dataset.panel === "cell" || mayDiscard(opened)) close(opened);
});

on("click", ".pl-links a", (link) => /** @type {HTMLElement} */ (link.parentElement).hidePopover());

// A double click must post once. Its second click can land on the new link that the first one brought.
onHtmx("config:request", (source, event) => {
  const click = event.detail.ctx.sourceEvent;
  if (source.matches("a[hx-post]") && click instanceof MouseEvent && click.detail > 1) event.preventDefault();
});

// A second copy of a panel would repeat its DOM ids, so the open one is focused instead.
onHtmx("before:request", (link, event) => {
  const opened = link.hasAttribute("hx-post") ? undefined : findAlreadyOpen(link);
  if (!opened) return;
  event.preventDefault();
  focusInside(opened);
});

onHtmx("before:swap", (link, event) => {
  const main = mainTask(event);
  if (!main || !link.dataset.opens) return;
  if (link.dataset.position === "none") {
    const { tasks } = event.detail;
    tasks.splice(tasks.indexOf(main), 1);
    return;
  }
  const record = link.dataset.opens === "row" ? (recordAround(link) ?? link.closest("tr")) : null;
  const holder = record ? openNextToRecord(link, record, main.fragment) : openAboveList(link, main.fragment);
  holder.toggleAttribute("data-replaces", link.dataset.position === "replace");
  for (const flag of ["data-keeps-open", "data-refreshes"])
    holder.toggleAttribute(flag, link.hasAttribute(flag));
  afterSwap(() => focusInside(holder));
});

// A holder is removed once its content has gone, such as after a save.
onEach(`:is(${HOLDER}):not(:has([data-panel], [data-scaffold], [data-foreign]))`, (holder) =>
  holder.remove(),
);

onEach(`a[data-opens="row"]:is([aria-expanded], :focus), ${RECORD}:has(+ ${SLOT}) a[data-opens]`, (link) => {
  if (slotOpenedBy(link)) link.setAttribute("aria-expanded", "true");
  else link.removeAttribute("aria-expanded");
});

/**
 * Returns the panel or nested list that this link would open, if it is on the page already.
 * @param {HTMLElement} link
 */
function findAlreadyOpen(link) {
  const panel = `[data-panel="${link.dataset.action}"]`;
  // `data-row` is on a record's panel, and holds the record's DOM id.
  const around = link.closest(`[data-row], ${RECORD}, ${LIST}`);
  const recordId = around?.matches(RECORD) ? around.id : around?.getAttribute("data-row");
  if (recordId) {
    const slot = link.dataset.opens ? slotOpenedBy(link) : undefined;
    return first(document, `${panel}[data-row="${recordId}"]`) ?? slot;
  }
  if (!link.dataset.opens) return undefined;
  return first(around, `:scope > [data-panels] > ${panel}, :scope > [data-panels] > * > ${panel}`);
}

/**
 * Wraps a response in a slot. A record has one of its own panels open at a time, so a new one closes
 * the others, unless they have unsaved changes or either link is set to stay open.
 * @param {HTMLElement} link
 * @param {HTMLElement} record
 * @param {DocumentFragment} fragment
 */
function openNextToRecord(link, record, fragment) {
  const isRecordPanel = fragment.firstElementChild?.getAttribute("data-row") === record.id;
  const closesOthers = isRecordPanel && !link.hasAttribute("data-keeps-open");
  for (const slot of slotsOf(record)) {
    const holdsRecordPanel = first(slot, `:scope > * > [data-row="${record.id}"]`) !== undefined;
    const isInTheWay = closesOthers && holdsRecordPanel && !slot.hasAttribute("data-keeps-open");
    if ((isInTheWay || slot === slotOpenedBy(link)) && !isDirty(slot)) slot.remove();
  }
  prepareContent(fragment);
  return wrapInSlot(link, record, fragment);
}

/**
 * Wraps a response in a holder that goes above the list, or in a dialog.
 * @param {HTMLElement} link
 * @param {DocumentFragment} fragment
 */
function openAboveList(link, fragment) {
  // An earlier bulk action's confirmation may be about other marks, and would mislead.
  if (first(fragment, "[data-bulk]")) {
    for (const panel of all(link.closest(LIST), ":scope > [data-panels] [data-bulk]")) panel.remove();
  }
  findAlreadyOpen(link)?.remove();
  prepareContent(fragment);

  const isDialog = link.dataset.position === "dialog";
  const holder = document.createElement(isDialog ? "dialog" : "div");
  holder.className = isDialog ? "pl-dialog" : "";
  holder.dataset.holder = link.dataset.action;
  holder.ariaLabel = isDialog ? link.title : null;
  holder.addEventListener("close", () => holder.remove());
  holder.append(fragment);
  fragment.append(holder);
  return holder;
}

/** @param {DocumentFragment} fragment */
function prepareContent(fragment) {
  // HTML from the host's own route has no panel in it. The mark stops its holder being removed as empty.
  if (!first(fragment, "[data-panel], [data-scaffold]"))
    fragment.firstElementChild?.setAttribute("data-foreign", "");
  // A list can be on the page only once, because its DOM id comes from its URL.
  for (const incoming of all(fragment, "[data-scaffold][id]")) {
    const existing = document.getElementById(incoming.id);
    if (!existing) continue;
    const existingMustStay = isDirty(existing) || existing.parentElement?.matches(".pl-main");
    (existingMustStay ? incoming : existing).remove();
  }
}

/** @param {HTMLElement} opened */
function focusInside(opened) {
  const autofocused = all(opened, "[autofocus]").find((element) => element.checkVisibility());
  (autofocused ?? first(opened, ".pl-title, [data-panel]") ?? opened).focus({ preventScroll: true });
  opened.scrollIntoView({ block: "nearest" });
}

/** @param {HTMLElement} opened */
function mayDiscard(opened) {
  return !isDirty(opened) || confirmDiscard();
}

/**
 * Removes a panel or a slot, and gives the focus back to the link that opened it.
 * @param {HTMLElement} opened
 */
async function close(opened) {
  const isInHolder = opened.parentElement?.matches(`${SLOT} > *, [data-holder]`);
  const holder = /** @type {HTMLElement} */ (isInHolder ? opened.closest(HOLDER) : opened);
  const list = holder.closest(LIST);
  const cell = holder.closest("[data-editable]");
  // The link is in the panel's record if it has one, and otherwise in the list's header.
  const originId = holder.dataset.owner || opened.dataset.row || (list?.id ?? "");
  const actionName = holder.dataset.holder ?? opened.dataset.panel;
  holder.remove();
  if (holder.hasAttribute("data-refreshes")) await reload(document.getElementById(originId));

  const link = holder.matches(SLOT)
    ? openerOf(holder)
    : (first(cell, "[data-action]") ??
      first(document.getElementById(originId), `[data-action="${actionName}"]`));
  link?.removeAttribute("aria-expanded");
  focusLink(link ?? first(list, ".pl-title"));
}
