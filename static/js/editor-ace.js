// Code, with Ace.
import { assetUrl, labelOf, load, wordsOf } from "./library.js";

await Promise.all([load("ace/ace.js"), load("ace/ace.css")]);
ace.config.set("basePath", assetUrl("ace"));
ace.config.set("useStrictCSP", true);

/**
 * @param {HTMLElement} field
 * @param {HTMLTextAreaElement} textarea
 * @param {(text: string) => void} write
 * @returns {Promise<import("./editors.js").Insert>}
 */
export async function start(field, textarea, write) {
  ace.config.setMessages(wordsOf(field), { placeholders: "dollarSigns" });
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
  editor.on("change", () => write(editor.getValue()));
  return (text) => {
    editor.insert(text);
    editor.focus();
  };
}
