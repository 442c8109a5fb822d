// Shows how a long write is getting on. The server sends comments such as `<!--300/1000-->` before its answer.

import { onHtmx } from "./events.js";

const REPORTS = /^(?:<!--(\d+)\/(\d+)-->)+/;

onHtmx("config:request", (source, event) => {
  const { ctx } = event.detail;
  if (ctx.request.method !== "POST" || !source.matches("[data-bulk] form, [data-slow], a")) return;
  ctx.request.headers["Putlog-Progress"] = "true";
  // htmx would give up after a minute, while the write went on.
  Object.assign(ctx.request, { timeout: 0 });
  ctx.fetch = async (url, request) => {
    const response = await fetch(url, request);
    await watch(response.clone());
    return response;
  };
});

/** @param {Response} response */
async function watch(response) {
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  const bar = document.createElement("progress");
  try {
    for (let part = await reader?.read(); part && !part.done; part = await reader?.read()) {
      const [, done, total] = part.value.match(REPORTS) ?? [];
      if (total) show(Object.assign(bar, { max: Number(total), value: Number(done) }));
    }
  } finally {
    bar.parentElement?.remove();
  }
}

/** @param {HTMLProgressElement} bar */
function show(bar) {
  const messages = document.getElementById("pl-messages");
  if (bar.isConnected || !messages) return;
  const message = Object.assign(document.createElement("div"), { className: "pl-message" });
  bar.ariaLabel = messages.dataset.working ?? "";
  message.append(Object.assign(document.createElement("p"), { textContent: bar.ariaLabel }), bar);
  messages.replaceChildren(message);
}
