// A slot is the element next to a record that holds what one of its links opened: a panel or a nested list.
// It remembers its record in `data-owner`, and the link's path in `data-opener`.
import { all } from "./events.js";
import { recordAround } from "./records.js";

export const SLOT = ".pl-panel-row";

/**
 * Wraps the content of `fragment` in a new slot, which htmx then inserts next to the record.
 * @param {HTMLElement} link
 * @param {HTMLElement} record
 * @param {DocumentFragment} fragment
 */
export function wrapInSlot(link, record, fragment) {
  const isTableRow = record instanceof HTMLTableRowElement;
  const slot = document.createElement(isTableRow ? "tr" : "div");
  slot.className = "pl-panel-row";
  slot.dataset.owner = record.id;
  slot.dataset.opener = pathOf(link);

  const content = document.createElement(isTableRow ? "td" : "div");
  if (isTableRow) content.setAttribute("colspan", String(record.cells.length));
  content.append(fragment);
  slot.append(content);
  fragment.append(slot);
  return slot;
}

/** @param {Element} record */
export function slotsOf(record) {
  return all(record.parentElement, `:scope > ${SLOT}[data-owner="${record.id}"]`);
}

/**
 * Returns the slot that this link has already opened, if there is one.
 * @param {HTMLElement} link
 */
export function slotOpenedBy(link) {
  const record = recordAround(link);
  return record && slotsOf(record).find((slot) => slot.dataset.opener === pathOf(link));
}

/**
 * Returns the link that opened a slot. It is looked up again, because the record may have been redrawn.
 * @param {HTMLElement} slot
 */
export function openerOf(slot) {
  const links = all(document.getElementById(slot.dataset.owner ?? ""), "[data-opens]");
  return links.find((link) => pathOf(link) === slot.dataset.opener) ?? links.at(-1);
}

/**
 * Returns the DOM ids of the records whose slots contain `element`, innermost first.
 * @param {Element} element
 * @returns {string[]}
 */
export function parentRecordIds(element) {
  const slot = element.parentElement?.closest(SLOT);
  return slot instanceof HTMLElement ? [slot.dataset.owner ?? "", ...parentRecordIds(slot)] : [];
}

/** @param {HTMLElement} link */
function pathOf(link) {
  return link.getAttribute("href")?.split("?")[0] ?? "";
}
