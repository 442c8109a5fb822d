// The rich text editor, which is Trix.
import { labelOf, loadAsset, translationsOf } from "./editor-assets.js";
import { addKeyboardControl } from "./toolbar.js";

// Trix adds <style> elements as it loads, which the CSP forbids. So they are intercepted here, and
// their rules are added as adopted stylesheets, which it allows.
/** @type {Node[]} */
const styles = [];
document.head.insertBefore = (node, child) => {
  const isTrix = node instanceof HTMLStyleElement && node.dataset.tagName?.startsWith("trix-");
  if (isTrix) styles.push(node);
  else Node.prototype.insertBefore.call(document.head, node, child);
  return node;
};
await Promise.all([loadAsset("trix.js"), loadAsset("trix.css")]);
await customElements.whenDefined("trix-editor");
Reflect.deleteProperty(document.head, "insertBefore");
for (const style of styles)
  document.adoptedStyleSheets.push(await new CSSStyleSheet().replace(style.textContent ?? ""));

/**
 * @param {HTMLElement} field
 * @param {HTMLTextAreaElement} textarea
 * @param {(text: string) => void} onChange
 * @returns {Promise<import("./editors.js").Insert>} a function that inserts at the cursor
 */
export async function start(field, textarea, onChange) {
  Object.assign(Trix.config.lang, translationsOf(field));
  // Trix reformats the HTML that it loads. It gets a separate input, so an untouched field posts no change.
  const trixInput = Object.assign(document.createElement("input"), {
    type: "hidden",
    id: `${textarea.id}-trix`,
    value: textarea.value,
  });
  const element = /** @type {TrixElement} */ (document.createElement("trix-editor"));
  element.setAttribute("input", trixInput.id);
  Object.assign(element, { className: "pl-prose", ariaLabel: labelOf(textarea) });
  // Pasted files are refused. Pictures come from the field's image library, where they have a permanent URL.
  element.addEventListener("trix-file-accept", (event) => event.preventDefault());
  await new Promise((ready) => {
    element.addEventListener("trix-initialize", ready);
    textarea.after(trixInput, element);
  });
  makeToolbarKeyboardAccessible(element);

  // Trix also reports a change when a picture loads, so changes count only once the user has done something.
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
  element.addEventListener("trix-change", () => isTouched && onChange(trixInput.value));
  return (html) => {
    isTouched = true;
    element.focus();
    element.editor.insertHTML(html);
  };
}

/**
 * Trix's buttons respond only to `mousedown`, and tabbing to them loses the selection that they act on.
 * @param {TrixElement} element
 */
function makeToolbarKeyboardAccessible(element) {
  let range = [0, 0];
  element.addEventListener("keydown", (event) => {
    if (event.key === "Tab") range = element.editor.getSelectedRange();
  });
  addKeyboardControl(element.toolbarElement, (button) => {
    element.focus();
    element.editor.setSelectedRange(range);
    button.dispatchEvent(new MouseEvent("mousedown", { bubbles: true, cancelable: true }));
  });
}
