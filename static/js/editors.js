// Puts an editor over each rich text or code field. Its library is fetched only for a form that has one.
import { first, on, onEach } from "./events.js";

/** @typedef {(content: string) => void} Insert */

/** @type {WeakMap<Element, Insert>} */
const editors = new WeakMap();

onEach("[data-editor]:not([data-started])", async (field) => {
  field.dataset.started = "";
  const textarea = /** @type {HTMLTextAreaElement} */ (first(field, "textarea"));
  const { start } = await (field.dataset.editor === "html"
    ? import("./editor-trix.js")
    : import("./editor-ace.js"));
  /** @param {string} text */
  const write = (text) => {
    textarea.value = text;
    textarea.dispatchEvent(new Event("input", { bubbles: true }));
  };
  editors.set(field, await start(field, textarea, write));
  textarea.hidden = true;
});

on("click", "[data-snippet]", (button) => insert(button, button.dataset.snippet ?? ""));

on("click", "[data-image]", (button) => {
  const image = document.createElement("img");
  image.setAttribute("src", button.dataset.image ?? "");
  insert(button, image.outerHTML);
});

/**
 * @param {HTMLElement} button
 * @param {string} content
 */
function insert(button, content) {
  editors.get(button.closest("[data-editor]") ?? button)?.(content);
}
