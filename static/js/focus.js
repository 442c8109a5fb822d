// Keeps the keyboard focus visible, and moves it somewhere sensible when the focused element is swapped out.
import { afterSwap, all, first, on, onHtmx } from "./events.js";
import { LIST, recordAround } from "./records.js";

/** @type {HTMLElement | undefined} what had the focus before a flash message took it */
let focusedBeforeMessage;

onHtmx("before:swap", () => {
  const focused = document.activeElement;
  if (!(focused instanceof HTMLElement) || !focused.closest(".putlog")) return;
  const findFallback = fallbackFinder(focused);
  // The timeout lets other scripts go first, since they may know a better element to focus.
  afterSwap(() => setTimeout(() => hasLostFocus(focused) && findFallback()?.focus({ preventScroll: true })));
});

on("focusin", "#pl-messages", (messages, { relatedTarget }) => {
  if (relatedTarget instanceof HTMLElement && !messages.contains(relatedTarget))
    focusedBeforeMessage = relatedTarget;
});

// A row's links stick to the right edge and can cover a cell. The browser does not count that as out of view.
on("focusin", "[data-record] [data-column] :is(a, input, button):focus-visible", (control) => {
  const links = first(recordAround(control), ":scope > .pl-row-actions");
  const scroller = control.closest(".pl-scroll");
  if (!links || !scroller) return;
  const { left, right } = control.getBoundingClientRect();
  const coveredWidth = right - links.getBoundingClientRect().left;
  const roomOnTheLeft = left - scroller.getBoundingClientRect().left;
  if (coveredWidth > 0) scroller.scrollLeft += Math.min(coveredWidth, roomOnTheLeft) + 4;
});

/** Returns the element to go back to when a flash message closes. */
export function focusTargetAfterMessage() {
  if (focusedBeforeMessage?.checkVisibility()) return focusedBeforeMessage;
  return first(document, ".putlog .pl-title[tabindex]");
}

/**
 * Focuses a link. For a link in a closed menu, it focuses the menu's button.
 * @param {HTMLElement | undefined} link
 */
export function focusLink(link) {
  const menuButton = link?.closest("[popover]")?.previousElementSibling;
  (menuButton instanceof HTMLElement ? menuButton : link)?.focus();
}

/**
 * Returns whether the element has disappeared, and nothing else has taken the focus.
 * @param {HTMLElement} element
 */
function hasLostFocus(element) {
  const { activeElement, body } = document;
  return !element.checkVisibility() && (activeElement === element || activeElement === body);
}

/**
 * Remembers where an element is, before a swap removes it.
 * @param {HTMLElement} focused
 * @returns {() => HTMLElement | undefined} a function that finds the nearest element after the swap
 */
function fallbackFinder(focused) {
  if (focused.closest("#pl-messages")) return focusTargetAfterMessage;
  const listId = focused.closest(LIST)?.id ?? "";
  const recordId = focused.closest("[data-record]")?.id ?? "";
  const footerId = focused.closest("[id$='-footer']")?.id ?? "";
  const panelName = focused.closest("[data-panel]")?.getAttribute("data-panel");
  return () => {
    const list = document.getElementById(listId);
    const panel = first(list, `[data-panel="${panelName}"]`);
    const candidates = [
      ...all(panel, "[aria-invalid], [data-adjustment]:has([data-error]) > select"),
      ...all(panel, "input, select, textarea, button"),
      ...all(document.getElementById(recordId), "[data-action]"),
      ...all(document.getElementById(footerId), '[aria-current="page"]'),
      ...all(list, `:scope > header [data-action="${focused.dataset.action}"]`),
      ...all(list, ".pl-title"),
    ];
    return candidates.find((candidate) => candidate.checkVisibility());
  };
}
