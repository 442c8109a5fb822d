// Loads the scripts that improve on plain HTML and htmx. Every task also works with JavaScript off.
// The order matters, since listeners for one event run in the order that they were added.
import "./messages.js";
import "./announce.js";
import "./chips.js";
import "./editors.js";
import "./filters.js";
import "./focus.js";
import "./companions.js";
import "./next-action.js";
import "./unsaved-changes.js";
import "./lists.js";
import "./menu.js";
import "./panels.js";
import "./picker.js";
import "./field-refresh.js";
import "./cell-editing.js";
import "./undo.js";
import "./shortcuts.js";
import "./marks.js";
import "./progress.js";
import "./uploads.js";
import "./time-zone.js";

document.documentElement.classList.add("pl-js");
