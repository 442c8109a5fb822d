// What both editors need: their files from Putlog's own folder, and their words from its catalogue.

/** @param {string} name */
export function assetUrl(name) {
  return new URL(`../${name}`, import.meta.url).href;
}

/** @param {string} name a script or a stylesheet */
export function load(name) {
  const element = name.endsWith(".css")
    ? Object.assign(document.createElement("link"), { rel: "stylesheet", href: assetUrl(name) })
    : Object.assign(document.createElement("script"), { src: assetUrl(name) });
  document.head.append(element);
  return new Promise((onload, onerror) => Object.assign(element, { onload, onerror }));
}

/**
 * @param {HTMLElement} field
 * @returns {Record<string, string>}
 */
export function wordsOf(field) {
  return Object.fromEntries((field.dataset.words ?? "").split("\n").map((line) => line.trim().split(": ")));
}

/** @param {HTMLTextAreaElement} textarea */
export function labelOf(textarea) {
  return textarea.labels?.[0]?.textContent ?? "";
}
