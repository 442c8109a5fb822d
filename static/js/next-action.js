// Carries out what a response asks for next. The server never sends scripts, so it sends a marker element.
import { first, onEach } from "./events.js";

// After a save, `data-then` names an action to open. Clicking its link puts the panel in the usual place.
onEach("[data-then]", (marker) => {
  const recordOrList = document.getElementById(marker.dataset.within ?? "");
  const link = first(recordOrList, `[data-action="${marker.dataset.then}"]`);
  marker.remove();
  setTimeout(() => link?.click());
});

// An action that redirects or downloads sends a link with `data-follow`.
onEach("a[data-follow]", (link) => {
  link.click();
  link.remove();
});
