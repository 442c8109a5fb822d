// Helpers for the editors: loading their files from Putlog's static folder, and reading their translations.

/** @param {string} name */
export function assetUrl(name) {
  return new URL(`../${name}`, import.meta.url).href;
}

/**
 * Adds a script or a stylesheet to the page, and resolves once it has loaded.
 * @param {string} name
 */
export function loadAsset(name) {
  const element = name.endsWith(".css")
    ? Object.assign(document.createElement("link"), { rel: "stylesheet", href: assetUrl(name) })
    : Object.assign(document.createElement("script"), { src: assetUrl(name) });
  document.head.append(element);
  return new Promise((onload, onerror) => Object.assign(element, { onload, onerror }));
}

/**
 * Parses the field's `data-words`, which has one `key: translation` on each line.
 * @param {HTMLElement} field
 * @returns {Record<string, string>}
 */
export function translationsOf(field) {
  return Object.fromEntries((field.dataset.words ?? "").split("\n").map((line) => line.trim().split(": ")));
}

/** @param {HTMLTextAreaElement} textarea */
export function labelOf(textarea) {
  return textarea.labels?.[0]?.textContent ?? "";
}
