// Keeps the focus in sight, and gives it a new place when what had it is swapped away.
import { afterSwap, all, first, on, onHtmx } from "./events.js";

/** @type {HTMLElement | undefined} what had the focus before a message took it */
let beforeMessage;

onHtmx("before:swap", () => {
  const focused = document.activeElement;
  if (!(focused instanceof HTMLElement) || !focused.closest(".putlog")) return;
  const findHeir = heirOf(focused);
  // Later than the steps that know a better place.
  afterSwap(() => setTimeout(() => isLost(focused) && findHeir()?.focus({ preventScroll: true })));
});

on("focusin", "#pl-messages", (messages, { relatedTarget }) => {
  if (relatedTarget instanceof HTMLElement && !messages.contains(relatedTarget))
    beforeMessage = relatedTarget;
});

// The browser does not count a cell beneath the row's links as out of view.
on("focusin", "[data-record] > td:not(.pl-row-actions) :is(a, input, button):focus-visible", (control) => {
  const links = first(control.closest("tr"), ":scope > .pl-row-actions");
  const box = control.closest(".pl-scroll");
  if (!links || !box) return;
  const own = control.getBoundingClientRect();
  const covered = own.right - links.getBoundingClientRect().left;
  if (covered > 0) box.scrollLeft += Math.min(covered, own.left - box.getBoundingClientRect().left) + 4;
});

/** Where the user was before they turned to a message. */
export function placeBeforeMessage() {
  return beforeMessage?.checkVisibility() ? beforeMessage : first(document, ".putlog .pl-title[tabindex]");
}

/** @param {HTMLElement} focused */
function isLost(focused) {
  return !focused.checkVisibility() && [focused, document.body].some((own) => own === document.activeElement);
}

/**
 * Notes where an element stands, to find the nearest thing to it once it has gone.
 * @param {HTMLElement} focused
 * @returns {() => HTMLElement | undefined}
 */
function heirOf(focused) {
  if (focused.closest("#pl-messages")) return placeBeforeMessage;
  const idOf = (/** @type {string} */ selector) => focused.closest(selector)?.id ?? "";
  const [listId, rowId, footerId] = [idOf(".pl-scaffold"), idOf("[data-record]"), idOf("[id$='-footer']")];
  const panelName = focused.closest("[data-panel]")?.getAttribute("data-panel");
  return () => {
    const list = document.getElementById(listId);
    const panel = first(list, `[data-panel="${panelName}"]`);
    const places = [
      all(panel, "[aria-invalid], [data-adjustment]:has([data-error]) > select"),
      all(panel, "input, select, textarea, button"),
      all(document.getElementById(rowId), "[data-action]"),
      all(document.getElementById(footerId), '[aria-current="page"]'),
      all(list, `:scope > header [data-action="${focused.dataset.action}"]`),
      all(list, ".pl-title"),
    ];
    return places.flat().find((place) => place.checkVisibility());
  };
}
