// What a form is waiting for. Refreshes and uploads take turns, and a save comes after them all.

/** @type {WeakMap<HTMLFormElement, Promise<unknown>>} */
const queues = new WeakMap();

/**
 * Runs `step` once the form's earlier steps are over, so that answers cannot cross.
 * @param {HTMLFormElement} form
 * @param {() => unknown} step
 */
export function enqueue(form, step) {
  const queue = (queues.get(form) ?? Promise.resolve()).then(step).catch(reportError);
  queues.set(form, queue);
  form.ariaBusy = "true";
  queue.then(() => {
    if (queues.get(form) !== queue) return;
    queues.delete(form);
    form.ariaBusy = null;
  });
}

// In the capturing phase, to come before htmx's own listener.
document.addEventListener(
  "submit",
  (event) => {
    const form = event.target;
    if (!(form instanceof HTMLFormElement) || !queues.has(form)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    const button = event.submitter;
    queues
      .get(form)
      ?.then(() =>
        setTimeout(() => form.isConnected && form.requestSubmit(button?.isConnected ? button : null)),
      );
  },
  true,
);
