// The sidebar's menu: filters it as the user types, and scrolls it to the current page's link.
import { all, first, on, onEach } from "./events.js";

on("input", "[data-menu-filter]", (input) => {
  const search = /** @type {HTMLInputElement} */ (input).value.trim().toLowerCase();
  for (const link of all(document, ".pl-menu a")) {
    link.hidden = !link.textContent.toLowerCase().includes(search);
  }
});

on("keydown", "[data-menu-filter]", (_, event) => {
  if (event.key === "Enter") first(document, ".pl-menu a:not([hidden])")?.click();
});

onEach(".pl-menu:not([data-revealed])", (menu) => {
  menu.dataset.revealed = "";
  // `scrollIntoView` is avoided, because it would also move where the Tab key starts from.
  const current = first(menu, "[aria-current]");
  const overhang = current ? current.getBoundingClientRect().bottom - menu.getBoundingClientRect().bottom : 0;
  if (overhang > 0) menu.scrollTop = overhang + menu.clientHeight / 2;
});
