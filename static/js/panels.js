// Panels that open in a list: where they go, where focus goes, and keeping what was typed in them.
import { all, first, on, onEach, onHtmx } from "./events.js";

/** A panel that stands in a list. On a page of its own, its links are plain links. */
const INLINE = ".pl-scaffold [data-panel]";

/**
 * What is to be done once the swap under way has happened.
 * @type {(() => void)[]}
 */
const afterSwap = [];

on("input", "[data-panel] form", (form) => form.toggleAttribute("data-dirty", true));

on("click", `${INLINE} [data-action="cancel"]`, (link, event) => {
  event.preventDefault();
  close(/** @type {HTMLElement} */ (link.closest("[data-panel]")));
});

on("keydown", INLINE, (panel, event) => {
  if (event.key !== "Escape" || event.defaultPrevented) return;
  const question = document.getElementById("pl-messages")?.dataset.discard;
  if (!isDirty(panel) || confirm(question)) close(panel);
});

// A second copy of an open panel would repeat its ids, so the open one takes the focus instead.
onHtmx("before:request", (link, event) => {
  const open = panelsAt(link).find((panel) => panel.dataset.panel === link.dataset.action);
  if (open) {
    event.preventDefault();
    (first(open, "[autofocus]") ?? open).focus();
  }
});

onHtmx("before:swap", (source, event) => {
  const main = event.detail.tasks.find((task) => task.type === "main");
  const panel = source.closest("[data-panel]");
  if (main?.target?.matches("[data-scaffold]")) {
    keepDirtyPanels(main.target);
  } else if (main && source.dataset.opens) {
    open(source, main.fragment);
  } else if (!main && panel instanceof HTMLElement && event.detail.ctx.response?.raw.ok) {
    focusAfterWrite(panel);
  }
});

document.addEventListener("htmx:after:swap", () => {
  for (const step of afterSwap.splice(0)) step();
});

onEach(".pl-panel-row:not(:has([data-panel]))", (row) => row.remove());

on("animationend", ".pl-changed", (row) => row.classList.remove("pl-changed"));

/**
 * @param {HTMLElement} link
 * @param {DocumentFragment} fragment
 */
function open(link, fragment) {
  const panel = first(fragment, "[data-panel]");
  afterSwap.push(() => panel?.scrollIntoView({ block: "nearest" }));
  const record = link.closest("tr");
  if (link.dataset.opens !== "row" || !record) return;

  for (const other of panelsAt(link).filter((panel) => !isDirty(panel))) remove(other);
  const row = Object.assign(document.createElement("tr"), { className: "pl-panel-row" });
  const cell = Object.assign(row.insertCell(), { colSpan: record.cells.length });
  cell.append(fragment);
  fragment.append(row);
}

/** @param {HTMLElement} panel */
function close(panel) {
  const row = document.getElementById(panel.dataset.row ?? "");
  const opener = `[data-opens][data-action="${panel.dataset.panel}"]`;
  const scaffold = panel.closest("[data-scaffold]");
  remove(panel);
  (first(panel.dataset.row ? row : scaffold, opener) ?? first(scaffold, ".pl-title"))?.focus();
}

/** @param {HTMLElement} panel */
function remove(panel) {
  (panel.parentElement?.matches(".pl-panel-row > td") ? panel.closest("tr") : panel)?.remove();
}

/**
 * Sorting, searching and paging swap the whole list. Unsaved forms move above the new one.
 * @param {Element} scaffold
 */
function keepDirtyPanels(scaffold) {
  const dirty = all(scaffold, "[data-panel]").filter(isDirty);
  // Taken out first, or htmx would strip their listeners along with the old list's.
  for (const panel of dirty) panel.remove();
  afterSwap.push(() => document.getElementById(`${scaffold.id}-panels`)?.append(...dirty));
}

/**
 * Focus goes to the changed row, or after a delete to its neighbour.
 * @param {HTMLElement} panel
 */
function focusAfterWrite(panel) {
  const scaffold = panel.closest("[data-scaffold]");
  const rows = all(scaffold, "tr[data-record]");
  const place = rows.findIndex((row) => row.id === panel.dataset.row);
  afterSwap.push(() => {
    if (panel.isConnected) return;
    const changed = all(scaffold, "tr[data-record]").find((row) => !rows.includes(row));
    const row = changed ?? rows[place + 1] ?? rows[place - 1];
    (
      first(row, '[data-action="edit"]') ??
      first(row, "[data-action]") ??
      first(scaffold, ".pl-title")
    )?.focus();
  });
}

/**
 * The open panels that belong where `link` would open its own.
 * @param {HTMLElement} link
 * @returns {HTMLElement[]}
 */
function panelsAt(link) {
  if (!link.dataset.action) return [];
  const row = link.closest("[data-row], tr[data-record]");
  const rowId = row?.getAttribute("data-row") ?? row?.id;
  const selector = link.dataset.opens === "top" ? "[data-panel]:not([data-row])" : `[data-row="${rowId}"]`;
  return all(link.closest("[data-scaffold]"), selector);
}

/** @param {HTMLElement} panel */
function isDirty(panel) {
  return first(panel, "[data-dirty]") !== undefined;
}
