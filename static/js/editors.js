// Replaces the text area of each rich text or code field with an editor. The hidden text area is still
// what is posted. An editor's library is fetched only when a form needs it.
import { first, on, onEach } from "./events.js";

/** @typedef {(content: string) => void} Insert */

/** @type {WeakMap<Element, Insert>} */
const insertFunctions = new WeakMap();

onEach("[data-editor]:not([data-started])", async (field) => {
  field.dataset.started = "";
  const textarea = /** @type {HTMLTextAreaElement} */ (first(field, "textarea"));
  const { start } = await (field.dataset.editor === "html"
    ? import("./editor-trix.js")
    : import("./editor-ace.js"));
  /** @param {string} text */
  const onChange = (text) => {
    textarea.value = text;
    textarea.dispatchEvent(new Event("input", { bubbles: true }));
  };
  insertFunctions.set(field, await start(field, textarea, onChange));
  textarea.hidden = true;
});

on("click", "[data-snippet]", (button) => insert(button, button.dataset.snippet ?? ""));

on("click", "[data-image]", (button) => {
  const image = document.createElement("img");
  image.setAttribute("src", button.dataset.image ?? "");
  insert(button, image.outerHTML);
});

/**
 * Inserts `content` at the cursor of the editor that the button belongs to.
 * @param {HTMLElement} button
 * @param {string} content
 */
function insert(button, content) {
  insertFunctions.get(button.closest("[data-editor]") ?? button)?.(content);
}
