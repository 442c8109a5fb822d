// Helpers for listening to events and finding elements. Listeners go on the document, so that they
// also work for whatever htmx swaps in later.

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
 * One piece of a response that htmx is about to swap in: its main content, or an `<hx-partial>`.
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
  document.addEventListener(`htmx:${name}`, (untyped) => {
    const event = /** @type {HtmxEvent} */ (untyped);
    const source = event.detail.ctx?.sourceElement;
    if (source?.closest(".putlog")) handle(source, event);
  });
}

/**
 * Returns the swap of a response's main content. A response that has only partials has none.
 * @param {HtmxEvent} event
 */
export function mainTask(event) {
  return event.detail.tasks.find((task) => task.type === "main");
}

/**
 * Calls `callback` once, after the swap that is under way.
 * @param {() => unknown} callback
 */
export function afterSwap(callback) {
  document.addEventListener("htmx:after:swap", () => callback(), { once: true });
}

/**
 * Calls `handle` for each matching element, now and after every swap. It may get the same element again.
 * @param {string} selector
 * @param {(element: HTMLElement) => void} handle
 */
export function onEach(selector, handle) {
  const handleAll = () => all(document, `.putlog :is(${selector})`).forEach(handle);
  document.addEventListener("htmx:after:swap", handleAll);
  handleAll();
}

/**
 * Fires the events that a control fires when the user changes it.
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
  return [...(parent?.querySelectorAll(selector) ?? [])].filter((element) => element instanceof HTMLElement);
}

/**
 * @param {ParentNode | null | undefined} parent
 * @param {string} selector
 * @returns {HTMLElement | undefined}
 */
export function first(parent, selector) {
  return all(parent, selector)[0];
}
