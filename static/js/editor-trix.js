// Rich text, with Trix.
import { labelOf, load, wordsOf } from "./library.js";
import { takeKeys } from "./toolbar.js";

// Trix adds <style> elements as it loads, which the CSP forbids. The same rules may be adopted.
/** @type {Node[]} */
const styles = [];
document.head.insertBefore = (node, child) => {
  const isTrix = node instanceof HTMLStyleElement && node.dataset.tagName?.startsWith("trix-");
  if (isTrix) styles.push(node);
  else Node.prototype.insertBefore.call(document.head, node, child);
  return node;
};
await Promise.all([load("trix.js"), load("trix.css")]);
await customElements.whenDefined("trix-editor");
Reflect.deleteProperty(document.head, "insertBefore");
for (const style of styles)
  document.adoptedStyleSheets.push(await new CSSStyleSheet().replace(style.textContent ?? ""));

/**
 * @param {HTMLElement} field
 * @param {HTMLTextAreaElement} textarea
 * @param {(text: string) => void} write
 * @returns {Promise<import("./editors.js").Insert>}
 */
export async function start(field, textarea, write) {
  Object.assign(Trix.config.lang, wordsOf(field));
  // Trix respells what it loads, so it gets an input of its own that is never posted.
  const own = Object.assign(document.createElement("input"), {
    type: "hidden",
    id: `${textarea.id}-trix`,
    value: textarea.value,
  });
  const element = /** @type {TrixElement} */ (document.createElement("trix-editor"));
  element.setAttribute("input", own.id);
  Object.assign(element, { className: "pl-prose", ariaLabel: labelOf(textarea) });
  // Pictures come from the library, where they have a lasting URL.
  element.addEventListener("trix-file-accept", (event) => event.preventDefault());
  await new Promise((ready) => {
    element.addEventListener("trix-initialize", ready);
    textarea.after(own, element);
  });
  openToKeys(element);

  // A picture that loads changes the markup too, and that is no edit.
  let isTouched = false;
  for (const name of ["keydown", "beforeinput", "pointerdown", "paste", "drop"]) {
    field.addEventListener(
      name,
      () => {
        isTouched = true;
      },
      true,
    );
  }
  element.addEventListener("trix-change", () => isTouched && write(own.value));
  return (html) => {
    isTouched = true;
    element.focus();
    element.editor.insertHTML(html);
  };
}

/**
 * Trix's buttons answer only to `mousedown`, and act on a selection that Tab would lose.
 * @param {TrixElement} element
 */
function openToKeys(element) {
  let range = [0, 0];
  element.addEventListener("keydown", (event) => {
    if (event.key === "Tab") range = element.editor.getSelectedRange();
  });
  takeKeys(element.toolbarElement, (button) => {
    element.focus();
    element.editor.setSelectedRange(range);
    button.dispatchEvent(new MouseEvent("mousedown", { bubbles: true, cancelable: true }));
  });
}
