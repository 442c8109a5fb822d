// Messages and dialogs, and failures that bring no message of their own.
import { first, on, onEach, onHtmx } from "./events.js";
import { placeBeforeMessage } from "./focus.js";

const SUCCESS_MILLISECONDS = 6000;

on("click", "[data-dismiss]", (button) => {
  if (button === document.activeElement) placeBeforeMessage()?.focus({ preventScroll: true });
  button.closest("[data-flash]")?.remove();
});

// One with an Undo button stays until the next, since a slip is not always seen at once.
onEach('[data-flash="success"]:not(:has(form))', (message) =>
  setTimeout(() => message.remove(), SUCCESS_MILLISECONDS),
);

onEach("dialog:not([data-opened])", (dialog) => {
  dialog.dataset.opened = "";
  /** @type {HTMLDialogElement} */ (dialog).showModal();
});

// A tooltip is no use to a finger or a keyboard.
on("click", "[aria-disabled][title]", (link) => showError(link.title));
on("keydown", "[aria-disabled][title]", (link, event) => event.key === "Enter" && showError(link.title));

onHtmx("error", showNetworkError);

// A proxy's error page, or a host's login page, must not take the place of a form.
onHtmx("before:swap", (_, event) => {
  const { ctx, tasks } = event.detail;
  const main = tasks.find((task) => task.type === "main");
  const isForeign = ctx.response?.raw.redirected || !ctx.response?.raw.ok;
  if (main && isForeign && !first(main.fragment, "[data-panel]")) {
    event.preventDefault();
    event.stopImmediatePropagation();
    showNetworkError();
  }
});

export function confirmDiscard() {
  return confirm(document.getElementById("pl-messages")?.dataset.discard);
}

export function showNetworkError() {
  showError(document.getElementById("pl-messages")?.dataset.networkError ?? "");
}

/** @param {string} text */
export function showError(text) {
  const messages = document.getElementById("pl-messages");
  const message = Object.assign(document.createElement("div"), { className: "pl-message" });
  Object.assign(message.dataset, { flash: "error", dismiss: "" });
  message.append(Object.assign(document.createElement("p"), { textContent: text }));
  messages?.replaceChildren(message);
}
