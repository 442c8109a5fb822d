// Tidies up after a list is swapped or one of its records is saved: it keeps unsaved forms, moves the
// focus, and reloads the parent records, whose counts and sums may have changed.
import { afterSwap, all, first, mainTask, on, onHtmx } from "./events.js";
import { focusLink } from "./focus.js";
import { openerOf, parentRecordIds, SLOT } from "./panel-slots.js";
import { isDirty, LIST, recordAround, recordsOf, reloadRecords } from "./records.js";

// Only the page's main list changes the address bar. A nested or embedded list keeps its state in its links.
onHtmx("config:request", (source, event) => {
  const { ctx } = event.detail;
  const isMainList = source.closest(LIST)?.parentElement?.matches(".pl-main");
  if (!isMainList) {
    ctx.push = "false";
  } else if (source.matches('[id$="-search"]') && new URLSearchParams(location.search).get("q")) {
    // A search is one entry in the browser's history, however many letters were typed.
    Object.assign(ctx, { push: "false", replace: "true" });
  }
});

on("click", '[data-action="search"]', (link) =>
  setTimeout(() => first(link.parentElement, "input")?.focus()),
);

// A count that arrives after its list has been replaced is for another search, so it is dropped.
onHtmx("config:request", (source, event) => {
  if (!source.matches('[data-action="count"]')) return;
  const { id } = source;
  event.detail.ctx.fetch = async (url, request) => {
    const response = await fetch(url, request);
    return document.getElementById(id) ? response : new Response(null, { status: 204 });
  };
});

onHtmx("before:swap", (source, event) => {
  const { ctx, tasks } = event.detail;
  const main = mainTask(event);
  const isSaved = !main && ctx.request.method === "POST" && ctx.response?.raw.ok && source.matches("form, a");
  if (main?.target instanceof Element && main.target.matches(LIST)) {
    keepDirtyPanels(main.target, main.fragment);
    if (source.closest(".pl-pages")) scrollToTop(main.target.id);
    if (source.matches('[data-reload], [data-panel="group"] form')) afterListReload(source, main.target.id);
  } else if (tasks.some((task) => first(task.fragment, "[data-reload]"))) {
    // The form has been saved, so the reload that follows need not keep it.
    source.removeAttribute("data-dirty");
  } else if (isSaved) {
    const record = recordAround(source);
    const panel = source.closest("[data-panel]");
    if (record) afterSaveInRecord(source, record.id);
    else if (panel instanceof HTMLElement) afterSaveInPanel(source, panel, ctx.request.submitter);
  }
});

on("animationend", ".pl-changed", (record) => record.classList.remove("pl-changed"));

/**
 * Moves unsaved forms to the top of the new list. Sorting, searching and paging swap the whole list.
 * @param {Element} list
 * @param {DocumentFragment} incoming
 */
function keepDirtyPanels(list, incoming) {
  const dirty = all(list, "[data-panel]:has(> form)").filter(isDirty);
  // The new list may come with an empty form for a new record, which would be a duplicate.
  if (dirty.some((panel) => panel.dataset.panel === "new")) first(incoming, '[data-panel="new"]')?.remove();
  // They are detached first, or htmx would remove their listeners along with the old list's.
  for (const panel of dirty) panel.remove();
  afterSwap(() => document.getElementById(`${list.id}-panels`)?.append(...dirty));
}

/**
 * Moves the focus on from a panel whose form was saved, and reloads the records that it was nested under.
 * @param {HTMLElement} form
 * @param {HTMLElement} panel
 * @param {HTMLElement | undefined} button the one that submitted the form
 */
function afterSaveInPanel(form, panel, button) {
  const list = panel.closest(LIST);
  const recordsBefore = recordsOf(list);
  const slot = /** @type {HTMLElement | null} */ (panel.closest(`[data-panels], ${SLOT}`));
  // The response has already redrawn the panel's own record.
  const parentIds = parentRecordIds(panel).filter((id) => id !== panel.dataset.row);
  afterSwap(async () => {
    if (panel.isConnected) {
      // The "Add existing" panel stays open, without the record that was just added.
      if (button?.dataset.action === "add") button.remove();
      first(panel, "[autofocus]")?.focus();
    } else {
      focusSavedRecord(list, recordsBefore, panel.dataset.row);
    }
    await reloadRecords(parentIds);
    // The record of a singular association is not in this list, so the focus goes to the cell that opened it.
    const wasOpenedFromParent = parentIds[0] && slot?.dataset.owner === parentIds[0];
    if (!form.isConnected && slot && wasOpenedFromParent) openerOf(slot)?.focus();
  });
}

/**
 * Focuses the record that was added or redrawn, or the neighbour of one that was deleted.
 * @param {Element | null} list
 * @param {HTMLElement[]} recordsBefore the list's records before the swap
 * @param {string | undefined} recordId the DOM id of the record that the panel was for
 */
function focusSavedRecord(list, recordsBefore, recordId) {
  const position = recordsBefore.findIndex((record) => record.id === recordId);
  const saved = recordsOf(list).find((record) => !recordsBefore.includes(record));
  const record = saved ?? recordsBefore[position + 1] ?? recordsBefore[position - 1];
  const link = first(record, '[data-action="edit"]') ?? first(record, "[data-action]");
  (link ?? first(list, ".pl-title"))?.focus();
}

/**
 * Scrolls up to a new page's first record. On a phone the page links are a screen or more below it.
 * @param {string} listId
 */
function scrollToTop(listId) {
  afterSwap(() => {
    const list = document.getElementById(listId);
    if (list && list.getBoundingClientRect().top < 0) list.scrollIntoView();
  });
}

/**
 * Focuses the title of a reloaded list, since the focused element went with the old list.
 * @param {HTMLElement} source
 * @param {string} listId
 */
function afterListReload(source, listId) {
  const parentIds = parentRecordIds(source);
  afterSwap(() => {
    first(document.getElementById(listId), ".pl-title")?.focus({ preventScroll: true });
    return reloadRecords(parentIds);
  });
}

/**
 * Restores the focus after a link or a cell has changed its own record, and reloads the parent records.
 * @param {HTMLElement} source
 * @param {string} recordId
 */
function afterSaveInRecord(source, recordId) {
  const parentIds = parentRecordIds(source);
  afterSwap(() => {
    const record = document.getElementById(recordId);
    const sameLink = first(record, `[data-action="${source.dataset.action}"]`);
    if (source.matches("a")) focusLink(sameLink ?? first(record, "[data-action]"));
    return reloadRecords(parentIds);
  });
}
