// Keeps a slider or a colour picker in step with the text input before it. The text is what is
// posted, because neither of those controls can be empty or hold every exact value.
import { on, onEach } from "./events.js";

const COLOUR_OR_NUMBER = /^(#[0-9a-f]{6}|-?[\d.]+)$/i;

onEach("[data-companion]", copyFromText);
on("input", ".pl-paired > [name]", (text) => copyFromText(text.nextElementSibling));

for (const eventName of /** @type {const} */ (["input", "change"])) {
  on(eventName, "[data-companion]", (companion) => {
    const text = /** @type {HTMLInputElement} */ (companion.previousElementSibling);
    text.value = /** @type {HTMLInputElement} */ (companion).value;
    text.dispatchEvent(new Event(eventName, { bubbles: true }));
  });
}

/** @param {Element | null} companion */
function copyFromText(companion) {
  const text = companion?.previousElementSibling;
  if (!(companion instanceof HTMLInputElement && text instanceof HTMLInputElement)) return;
  if (COLOUR_OR_NUMBER.test(text.value)) companion.value = text.value;
}
