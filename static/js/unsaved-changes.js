// Marks a form that has been edited with `data-dirty`, and asks before the page is left with one.
import { first, on } from "./events.js";
import { confirmDiscard } from "./messages.js";

const DIRTY_FORM = ".putlog form[data-dirty]";

on("input", "[data-panel] form[method=post]", (form, event) => {
  // A form's tabs are radio buttons, and switching between them changes no data.
  const isTab = event.target instanceof Element && event.target.matches("[data-tab]");
  if (!isTab) form.toggleAttribute("data-dirty", true);
});

// A plain submit leaves the page, but the changes go to the server and so are not lost.
on("submit", "form[data-dirty]", (form, event) => {
  if (!event.defaultPrevented) form.removeAttribute("data-dirty");
});

on("click", 'form[data-dirty] [data-action="cancel"]', (link) =>
  link.closest("form")?.removeAttribute("data-dirty"),
);

addEventListener("beforeunload", (event) => first(document, DIRTY_FORM) && event.preventDefault());

let currentUrl = location.href;
document.addEventListener("htmx:after:swap", () => {
  currentUrl = location.href;
});

// Going back within a list swaps the page without unloading it, so `beforeunload` does not fire.
document.addEventListener("htmx:before:history:restore", (event) => {
  if (!first(document, DIRTY_FORM) || confirmDiscard()) return;
  event.preventDefault();
  // The browser has already changed the address bar.
  history.pushState({ htmx: true }, "", currentUrl);
});
