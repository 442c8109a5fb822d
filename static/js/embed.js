// The entry point in a host's own page, which has an embedded list but not Putlog's layout.
import { first } from "./events.js";

// Each embed carries the elements for messages and help in a template. The page needs one copy of them.
const template = first(document, ".pl-embed > template[data-frame]");
if (template instanceof HTMLTemplateElement && !document.getElementById("pl-messages")) {
  const frame = Object.assign(document.createElement("div"), { className: "putlog" });
  frame.append(template.content);
  document.body.append(frame);
}

if (!("htmx" in window)) {
  const script = Object.assign(document.createElement("script"), {
    src: new URL("../htmx.js", import.meta.url).href,
  });
  // The browser's history belongs to the host's page, so htmx must leave it alone.
  script.addEventListener("load", () => Object.assign(htmx.config, { history: false }));
  document.head.append(script);
}

await import("./main.js");
