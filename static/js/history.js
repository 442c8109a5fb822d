// What follows an undo.

import { all, onEach } from "./events.js";
import { refreshList, refreshRow } from "./lists.js";
import { ownersOf } from "./slots.js";

// A nested list is fetched by itself where it can be, so that it stays open.
onEach("[data-undone]", (mark) => {
  /** @type {string[]} */
  const names = JSON.parse(mark.dataset.undone ?? "[]");
  mark.remove();
  const changed = all(document, ".putlog .pl-scaffold").filter((list) =>
    names.includes(list.dataset.scaffold ?? ""),
  );
  const outermost = changed.filter(
    (list) => !changed.some((other) => other !== list && other.contains(list)),
  );
  for (const list of outermost) {
    const owners = ownersOf(list);
    refreshList(list).then(() => Promise.all(owners.map(refreshRow)));
  }
});
