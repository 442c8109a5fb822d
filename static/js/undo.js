// After an undo, reloads each list on the page whose records it changed.
import { all, onEach } from "./events.js";
import { parentRecordIds } from "./panel-slots.js";
import { LIST, reload, reloadRecords } from "./records.js";

// The response has a marker with the changed scaffolds' names.
onEach("[data-undone]", (marker) => {
  /** @type {string[]} */
  const scaffoldNames = JSON.parse(marker.dataset.undone ?? "[]");
  marker.remove();
  const lists = all(document, `.putlog ${LIST}`);
  const changed = lists.filter((list) => scaffoldNames.includes(list.dataset.scaffold ?? ""));
  // Reloading a list closes the lists nested in it, so those need no request of their own.
  const outermost = changed.filter(
    (list) => !changed.some((other) => other !== list && other.contains(list)),
  );
  for (const list of outermost) {
    const parentIds = parentRecordIds(list);
    reload(list).then(() => reloadRecords(parentIds));
  }
});
