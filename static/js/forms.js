// Small helps for forms: sliders and colour wells, what opens after a save, and unsaved changes.
import { first, on, onEach } from "./events.js";
import { confirmDiscard } from "./messages.js";

const DIRTY = ".putlog form[data-dirty]";

onEach("[data-companion]", follow);
on("input", ".pl-paired > [name]", (text) => follow(text.nextElementSibling));

for (const name of /** @type {const} */ (["input", "change"])) {
  on(name, "[data-companion]", (companion) => {
    const text = /** @type {HTMLInputElement} */ (companion.previousElementSibling);
    text.value = /** @type {HTMLInputElement} */ (companion).value;
    text.dispatchEvent(new Event(name, { bubbles: true }));
  });
}

// The link does the opening, so that the panel lands where a click would put it.
onEach("[data-then]", (marker) => {
  const link = first(
    document.getElementById(marker.dataset.within ?? ""),
    `[data-action="${marker.dataset.then}"]`,
  );
  marker.remove();
  setTimeout(() => link?.click());
});

onEach("a[data-follow]", (link) => {
  link.click();
  link.remove();
});

// A form that is being posted is not being lost.
on(
  "submit",
  "form[data-dirty]",
  (form, event) => event.defaultPrevented || form.removeAttribute("data-dirty"),
);
on("click", 'form[data-dirty] [data-action="cancel"]', (link) =>
  link.closest("form")?.removeAttribute("data-dirty"),
);

addEventListener("beforeunload", (event) => first(document, DIRTY) && event.preventDefault());

let address = location.href;
document.addEventListener("htmx:after:swap", () => {
  address = location.href;
});

// Back within a list replaces the page without unloading it.
document.addEventListener("htmx:before:history:restore", (event) => {
  if (!first(document, DIRTY) || confirmDiscard()) return;
  event.preventDefault();
  history.pushState({ htmx: true }, "", address);
});

/** @param {Element | null} companion */
function follow(companion) {
  const text = companion?.previousElementSibling;
  const isReadable = text instanceof HTMLInputElement && /^(#[0-9a-f]{6}|-?[\d.]+)$/i.test(text.value);
  if (companion instanceof HTMLInputElement && isReadable) companion.value = text.value;
}
