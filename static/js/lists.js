// What follows when a list is reloaded, or one of its records is written.
import { afterSwap, all, first, on, onHtmx } from "./events.js";
import { isDirty, openerOf, ownersOf, SLOT } from "./slots.js";

const ROWS = ":scope > .pl-list > .pl-scroll > table > tbody > tr[data-record]";

// Only the page's own list is in the address bar. A nested or embedded one has its state in its links.
onHtmx("config:request", (source, event) => {
  const { ctx } = event.detail;
  if (!source.closest(".pl-scaffold")?.parentElement?.matches(".pl-main")) {
    ctx.push = "false";
  } else if (source.matches('[id$="-search"]') && new URLSearchParams(location.search).get("q")) {
    // One search is one step back, however many letters it took.
    Object.assign(ctx, { push: "false", replace: "true" });
  }
});

on("click", '[data-action="search"]', (link) =>
  setTimeout(() => first(link.parentElement, "input")?.focus()),
);

onHtmx("before:swap", (source, event) => {
  const { ctx, tasks } = event.detail;
  const main = tasks.find((task) => task.type === "main");
  const panel = source.closest("[data-panel]");
  if (main?.target instanceof Element && main.target.matches(".pl-scaffold")) {
    keepDirtyPanels(main.target, main.fragment);
  } else if (!main && source.matches("form") && panel instanceof HTMLElement && ctx.response?.raw.ok) {
    followWrite(source, panel, ctx.request.submitter);
  }
});

on("animationend", ".pl-changed", (row) => row.classList.remove("pl-changed"));

/**
 * Sorting, searching and paging swap the whole list. Unsaved forms move above the new one.
 * @param {Element} list
 * @param {DocumentFragment} incoming
 */
function keepDirtyPanels(list, incoming) {
  const dirty = all(list, "[data-panel]:has(> form)").filter(isDirty);
  // The list may bring a fresh form for a new record, which would be a second one.
  if (dirty.some((panel) => panel.dataset.panel === "new")) first(incoming, '[data-panel="new"]')?.remove();
  // Taken out first, or htmx would strip their listeners along with the old list's.
  for (const panel of dirty) panel.remove();
  afterSwap(() => document.getElementById(`${list.id}-panels`)?.append(...dirty));
}

/**
 * Moves the focus on from a panel that has closed, and refreshes the rows that it stood beneath.
 * @param {HTMLElement} form
 * @param {HTMLElement} panel
 * @param {HTMLElement | undefined} button
 */
function followWrite(form, panel, button) {
  const list = panel.closest(".pl-scaffold");
  const rows = all(list, ROWS);
  const place = rows.findIndex((row) => row.id === panel.dataset.row);
  const slot = /** @type {HTMLElement | null} */ (panel.closest(`[data-panels], ${SLOT}`));
  const parents = ownersOf(panel).filter((id) => id !== panel.dataset.row);
  afterSwap(async () => {
    if (panel.isConnected) {
      button?.remove();
      first(panel, "[autofocus]")?.focus();
    } else {
      const row = all(list, ROWS).find((row) => !rows.includes(row)) ?? rows[place + 1] ?? rows[place - 1];
      (
        first(row, '[data-action="edit"]') ??
        first(row, "[data-action]") ??
        first(list, ".pl-title")
      )?.focus();
    }
    await Promise.all(parents.map(refresh));
    // A singular association's form has no row of its own here, only the cell that opened it.
    if (!form.isConnected && slot && slot.dataset.owner === parents[0] && parents[0]) openerOf(slot)?.focus();
  });
}

/** @param {string} id */
async function refresh(id) {
  const row = document.getElementById(id);
  if (row?.dataset.url)
    await htmx.ajax("GET", row.dataset.url, { source: row, target: row, swap: "outerHTML" });
}
