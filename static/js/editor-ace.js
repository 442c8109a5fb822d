// The code editor, which is Ace.
import { assetUrl, labelOf, loadAsset, translationsOf } from "./editor-assets.js";

await Promise.all([loadAsset("ace/ace.js"), loadAsset("ace/ace.css")]);
ace.config.set("basePath", assetUrl("ace"));
ace.config.set("useStrictCSP", true);

/**
 * @param {HTMLElement} field
 * @param {HTMLTextAreaElement} textarea
 * @param {(text: string) => void} onChange
 * @returns {Promise<import("./editors.js").Insert>} a function that inserts at the cursor
 */
export async function start(field, textarea, onChange) {
  ace.config.setMessages(translationsOf(field), { placeholders: "dollarSigns" });
  const element = document.createElement("div");
  textarea.after(element);
  const editor = ace.edit(element, {
    value: textarea.value,
    mode: `ace/mode/${field.dataset.language || "text"}`,
    // Its colours are in Putlog's own stylesheet.
    theme: { cssClass: "pl-ace", cssText: "" },
    minLines: 5,
    maxLines: 24,
    useWorker: false,
    showFoldWidgets: false,
    showPrintMargin: false,
    // Escape and then Tab leaves the editor.
    enableKeyboardAccessibility: true,
    textInputAriaLabel: labelOf(textarea),
  });
  editor.on("change", () => onChange(editor.getValue()));
  return (text) => {
    editor.insert(text);
    editor.focus();
  };
}
