// Flash messages and dialogs, and an error message for a request that gets no usable response.
import { first, mainTask, on, onEach, onHtmx } from "./events.js";
import { focusTargetAfterMessage } from "./focus.js";

const SUCCESS_MILLISECONDS = 6000;

on("click", "[data-dismiss]", (button) => {
  if (button === document.activeElement) focusTargetAfterMessage()?.focus({ preventScroll: true });
  button.closest("[data-flash]")?.remove();
});

// A message with an Undo button stays until the next message, since a mistake is not always seen at once.
onEach('[data-flash="success"]:not(:has(form))', (message) =>
  setTimeout(() => message.remove(), SUCCESS_MILLISECONDS),
);

onEach("dialog:not([data-opened])", (dialog) => {
  dialog.dataset.opened = "";
  /** @type {HTMLDialogElement} */ (dialog).showModal();
});

// A disabled link gives its reason in a tooltip, which touch and keyboard users never see.
on("click", "[aria-disabled][title]", (link) => showError(link.title));
on("keydown", "[aria-disabled][title]", (link, event) => event.key === "Enter" && showError(link.title));

onHtmx("error", showNetworkError);

// A proxy's error page, or a host's login page, must not take the place of a form.
onHtmx("before:swap", (_, event) => {
  const response = event.detail.ctx.response?.raw;
  const main = mainTask(event);
  const hasFailed = response?.redirected || !response?.ok;
  if (main && hasFailed && !first(main.fragment, "[data-panel]")) {
    event.preventDefault();
    event.stopImmediatePropagation();
    showNetworkError();
  }
});

/** Asks whether to discard unsaved changes. The translated texts are attributes of `#pl-messages`. */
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
