// Listeners on the document, so that they serve whatever htmx swaps in later.

/**
 * The parts of an htmx request that Putlog reads.
 * @typedef {object} RequestContext
 * @property {HTMLElement} sourceElement
 * @property {{method: string, headers: Record<string, string>, body: FormData, submitter?: HTMLElement}} request
 * @property {Event} [sourceEvent]
 * @property {typeof fetch} [fetch]
 * @property {string} [push]
 * @property {{status: number, raw: Response}} [response]
 */

/**
 * @typedef {object} SwapTask
 * @property {string} type
 * @property {DocumentFragment} fragment
 * @property {Element | string | null} target
 */

/** @typedef {CustomEvent<{ctx: RequestContext, tasks: SwapTask[]}>} HtmxEvent */

/**
 * Calls `handle` for events inside an element of Putlog's that matches `selector`.
 * @template {keyof DocumentEventMap} Name
 * @param {Name} name
 * @param {string} selector
 * @param {(element: HTMLElement, event: DocumentEventMap[Name]) => void} handle
 */
export function on(name, selector, handle) {
  document.addEventListener(name, (event) => {
    const element = event.target instanceof Element && event.target.closest(selector);
    if (element instanceof HTMLElement && element.closest(".putlog")) handle(element, event);
  });
}

/**
 * Calls `handle` for an htmx event whose request came from an element of Putlog's.
 * @param {string} name
 * @param {(source: HTMLElement, event: HtmxEvent) => void} handle
 */
export function onHtmx(name, handle) {
  document.addEventListener(`htmx:${name}`, (plain) => {
    const event = /** @type {HtmxEvent} */ (plain);
    const source = event.detail.ctx?.sourceElement;
    if (source?.closest(".putlog")) handle(source, event);
  });
}

/**
 * Calls `step` once, when the swap that is under way has happened.
 * @param {() => unknown} step
 */
export function afterSwap(step) {
  document.addEventListener("htmx:after:swap", () => step(), { once: true });
}

/**
 * Calls `handle` for each matching element, now and after every swap. It must bear repeating.
 * @param {string} selector
 * @param {(element: HTMLElement) => void} handle
 */
export function onEach(selector, handle) {
  const visit = () => all(document, `.putlog :is(${selector})`).forEach(handle);
  document.addEventListener("htmx:after:swap", visit);
  visit();
}

/**
 * Raises the events that a control would have, had the user changed it.
 * @param {HTMLElement | undefined} control
 */
export function reportChange(control) {
  for (const name of ["input", "change"]) control?.dispatchEvent(new Event(name, { bubbles: true }));
}

/**
 * @param {ParentNode | null | undefined} parent
 * @param {string} selector
 * @returns {HTMLElement[]}
 */
export function all(parent, selector) {
  return [...(parent?.querySelectorAll(selector) ?? [])].filter((e) => e instanceof HTMLElement);
}

/**
 * @param {ParentNode | null | undefined} parent
 * @param {string} selector
 * @returns {HTMLElement | undefined}
 */
export function first(parent, selector) {
  return all(parent, selector)[0];
}
