// Starts Putlog's script in a host's own page.
import { first } from "./events.js";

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
  // The page's history is the host's.
  script.addEventListener("load", () => Object.assign(htmx.config, { history: false }));
  document.head.append(script);
}

await import("./main.js");
