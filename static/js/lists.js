// What follows when a list is reloaded, or one of its records is written.
import { afterSwap, all, first, on, onHtmx } from "./events.js";
import { isDirty, openerOf, ownersOf, ROWS, SLOT, shownAs } from "./slots.js";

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

// A count that comes after its list has been replaced is of other records.
onHtmx("config:request", (source, event) => {
  const { ctx } = event.detail;
  if (!source.matches('[data-action="count"]')) return;
  const { id } = source;
  ctx.fetch = async (url, request) => {
    const response = await fetch(url, request);
    return document.getElementById(id) ? response : new Response(null, { status: 204 });
  };
});

onHtmx("before:swap", (source, event) => {
  const { ctx, tasks } = event.detail;
  const main = tasks.find((task) => task.type === "main");
  const panel = source.closest("[data-panel]");
  if (main?.target instanceof Element && main.target.matches(".pl-scaffold")) {
    keepDirtyPanels(main.target, main.fragment);
    if (source.closest(".pl-pages")) showTop(main.target.id);
    if (source.matches('[data-reload], [data-panel="group"] form')) followReload(source, main.target.id);
  } else if (tasks.some((task) => first(task.fragment, "[data-reload]"))) {
    // It has been saved, so it need not outlive its list.
    source.removeAttribute("data-dirty");
  } else if (!main && ctx.request.method === "POST" && ctx.response?.raw.ok && source.matches("form, a")) {
    const isInRow = source.closest("tr, .pl-scaffold")?.matches("[data-record]");
    if (isInRow) followRowLink(source);
    else if (panel instanceof HTMLElement) followWrite(source, panel, ctx.request.submitter);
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
      if (button?.dataset.action === "add") button.remove();
      first(panel, "[autofocus]")?.focus();
    } else {
      const row = all(list, ROWS).find((row) => !rows.includes(row)) ?? rows[place + 1] ?? rows[place - 1];
      (
        first(row, '[data-action="edit"]') ??
        first(row, "[data-action]") ??
        first(list, ".pl-title")
      )?.focus();
    }
    await Promise.all(parents.map(refreshRow));
    // A singular association's form has no row of its own here, only the cell that opened it.
    if (!form.isConnected && slot && slot.dataset.owner === parents[0] && parents[0]) openerOf(slot)?.focus();
  });
}

/**
 * On a phone the page links are a screen or more below the first row.
 * @param {string} id
 */
function showTop(id) {
  afterSwap(() => {
    const list = document.getElementById(id);
    if (list && list.getBoundingClientRect().top < 0) list.scrollIntoView();
  });
}

/**
 * What had the focus has gone with the old list.
 * @param {HTMLElement} source
 * @param {string} id
 */
function followReload(source, id) {
  const parents = ownersOf(source);
  afterSwap(() => {
    first(document.getElementById(id), ".pl-title")?.focus({ preventScroll: true });
    return Promise.all(parents.map(refreshRow));
  });
}

/**
 * A link or a cell has changed its own row.
 * @param {HTMLElement} source
 */
function followRowLink(source) {
  const [id, parents] = [source.closest("tr")?.id ?? "", ownersOf(source)];
  afterSwap(() => {
    const row = document.getElementById(id);
    const link = first(row, `[data-action="${source.dataset.action}"]`) ?? first(row, "[data-action]");
    if (source.matches("a")) shownAs(link)?.focus();
    return Promise.all(parents.map(refreshRow));
  });
}

/** @param {string} id */
export function refreshRow(id) {
  return refreshList(document.getElementById(id));
}

/** @param {Element | null} element a list, or one of its rows */
export async function refreshList(element) {
  const url = element?.getAttribute("data-url");
  if (element && url) await htmx.ajax("GET", url, { source: element, target: element, swap: "outerHTML" });
}
