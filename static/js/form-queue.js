// A queue for each form. Its field refreshes and uploads run one at a time, and a save waits for them all.

/** @type {WeakMap<HTMLFormElement, Promise<unknown>>} */
const queues = new WeakMap();

/**
 * Runs `task` after the form's earlier tasks, so that responses cannot arrive out of order.
 * @param {HTMLFormElement} form
 * @param {() => unknown} task
 */
export function enqueue(form, task) {
  const queue = (queues.get(form) ?? Promise.resolve()).then(task).catch(reportError);
  queues.set(form, queue);
  form.ariaBusy = "true";
  queue.then(() => {
    if (queues.get(form) !== queue) return;
    queues.delete(form);
    form.ariaBusy = null;
  });
}

// Delays a submit until the queue is empty. It listens in the capture phase, to run before htmx does.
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
