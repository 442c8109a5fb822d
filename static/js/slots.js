// The rows that hold what was opened beneath a record: a panel, or nested lists.
import { all, first } from "./events.js";

export const SLOT = ".pl-panel-row";
/** A list's own records, without those of the lists in its slots. */
export const ROWS = ":scope > .pl-list > .pl-scroll > table > tbody > tr[data-record]";

/**
 * Wraps what a link fetched in a slot, for htmx to put after the link's row.
 * @param {HTMLElement} link
 * @param {HTMLTableRowElement} row
 * @param {DocumentFragment} fragment
 */
export function wrap(link, row, fragment) {
  const slot = Object.assign(document.createElement("tr"), { className: "pl-panel-row" });
  Object.assign(slot.dataset, { owner: row.id, opener: path(link) });
  Object.assign(slot.insertCell(), { colSpan: row.cells.length }).append(fragment);
  fragment.append(slot);
  return slot;
}

/** @param {Element} row */
export function slotsOf(row) {
  return all(row.parentElement, `:scope > ${SLOT}[data-owner="${row.id}"]`);
}

/**
 * The slot that this link has opened already.
 * @param {HTMLElement} link
 */
export function slotOf(link) {
  const row = link.closest("tr");
  return row ? slotsOf(row).find((slot) => slot.dataset.opener === path(link)) : undefined;
}

/**
 * The link that opened a slot, in its row as that is now.
 * @param {HTMLElement} slot
 */
export function openerOf(slot) {
  const links = all(document.getElementById(slot.dataset.owner ?? ""), "[data-opens]");
  return links.find((link) => path(link) === slot.dataset.opener) ?? links.at(-1);
}

/**
 * A link, or the button of the menu that holds it.
 * @param {HTMLElement | undefined} link
 */
export function shownAs(link) {
  const menu = link?.closest("[popover]")?.previousElementSibling;
  return menu instanceof HTMLElement ? menu : link;
}

/**
 * Every row that `element` stands beneath, innermost first.
 * @param {Element} element
 * @returns {string[]} their ids
 */
export function ownersOf(element) {
  const slot = element.parentElement?.closest(SLOT);
  return slot instanceof HTMLElement ? [slot.dataset.owner ?? "", ...ownersOf(slot)] : [];
}

/** @param {Element} element */
export function isDirty(element) {
  return first(element, "[data-dirty]") !== undefined;
}

/** @param {HTMLElement} link */
function path(link) {
  return link.getAttribute("href")?.split("?")[0] ?? "";
}
