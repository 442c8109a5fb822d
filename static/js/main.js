// What htmx and the server leave to the browser. Every job can be done without any of it.
import "./messages.js";
import "./announce.js";
import "./chips.js";
import "./editors.js";
import "./find.js";
import "./focus.js";
import "./forms.js";
import "./lists.js";
import "./menu.js";
import "./panels.js";
import "./picker.js";
import "./refresh.js";
import "./cells.js";
import "./history.js";
import "./keys.js";
import "./marks.js";
import "./progress.js";
import "./uploads.js";
import "./zone.js";

document.documentElement.classList.add("pl-js");
