// Finds lists and records in the page. It goes by `data-` hooks and never by table markup, so that
// the other scripts work the same whether a record is drawn as a row or as a card.
import { all, first } from "./events.js";

/** The element around one list. */
export const LIST = ".pl-scaffold";

/** A record in a list. The show panel also has `data-record`, but it is not one of the list's items. */
export const RECORD = "[data-record]:not([data-panel])";

/**
 * Returns a list's own records, without those of the lists that are nested in it.
 * @param {Element | null | undefined} list
 */
export function recordsOf(list) {
  return all(list, RECORD).filter((record) => record.closest(LIST) === list);
}

/**
 * Returns the record that contains `element`, looking no further than the element's own list.
 * @param {Element} element
 */
export function recordAround(element) {
  const nearest = element.closest(`${RECORD}, ${LIST}`);
  return nearest instanceof HTMLElement && nearest.matches(RECORD) ? nearest : undefined;
}

/**
 * Returns whether `element` contains a form with unsaved changes.
 * @param {Element} element
 */
export function isDirty(element) {
  return first(element, "[data-dirty]") !== undefined;
}

/**
 * Fetches a list or a record again from its `data-url`, and swaps it in.
 * @param {Element | null} element
 */
export async function reload(element) {
  const url = element?.getAttribute("data-url");
  if (element && url) await htmx.ajax("GET", url, { source: element, target: element, swap: "outerHTML" });
}

/** @param {string[]} ids the DOM ids of the records */
export function reloadRecords(ids) {
  return Promise.all(ids.map((id) => reload(document.getElementById(id))));
}
