// Shows a progress bar during a long write. The server streams comments such as `<!--300/1000-->`
// ahead of its response's HTML.

import { onHtmx } from "./events.js";

const PROGRESS_COMMENTS = /^(?:<!--(\d+)\/(\d+)-->)+/;

onHtmx("config:request", (source, event) => {
  const { ctx } = event.detail;
  if (ctx.request.method !== "POST" || !source.matches("[data-bulk] form, [data-slow], a")) return;
  ctx.request.headers["Putlog-Progress"] = "true";
  // htmx would give up after a minute, while the write went on.
  Object.assign(ctx.request, { timeout: 0 });
  ctx.fetch = async (url, request) => {
    const response = await fetch(url, request);
    await showProgress(response.clone());
    return response;
  };
});

/** @param {Response} response */
async function showProgress(response) {
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  const bar = document.createElement("progress");
  try {
    for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
      const [, done, total] = chunk.value.match(PROGRESS_COMMENTS) ?? [];
      if (total) showBar(Object.assign(bar, { max: Number(total), value: Number(done) }));
    }
  } finally {
    bar.parentElement?.remove();
  }
}

/** @param {HTMLProgressElement} bar */
function showBar(bar) {
  const messages = document.getElementById("pl-messages");
  if (bar.isConnected || !messages) return;
  const message = Object.assign(document.createElement("div"), { className: "pl-message" });
  bar.ariaLabel = messages.dataset.working ?? "";
  message.append(Object.assign(document.createElement("p"), { textContent: bar.ariaLabel }), bar);
  messages.replaceChildren(message);
}
