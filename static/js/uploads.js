// Sends each file as it is chosen. Only XMLHttpRequest can tell how far an upload has got.
import { first, on, onEach, reportChange } from "./events.js";
import { showError, showNetworkError } from "./messages.js";
import { enqueue } from "./pending.js";

onEach("[data-upload][name]", (input) => input.removeAttribute("name"));

on("change", "[data-upload]", (element) => {
  const input = /** @type {HTMLInputElement} */ (element);
  const { form } = input;
  for (const file of input.files ?? []) {
    const bar = Object.assign(document.createElement("progress"), { max: 1, value: 0, ariaLabel: file.name });
    input.after(bar);
    if (form) enqueue(form, () => upload(input, file, bar).finally(() => bar.remove()));
  }
  input.value = "";
});

/**
 * @param {HTMLInputElement} input
 * @param {File} file
 * @param {HTMLProgressElement} bar
 */
async function upload(input, file, bar) {
  const [request, body, field] = [
    new XMLHttpRequest(),
    new FormData(),
    input.closest("[data-field]")?.id ?? "",
  ];
  body.set("field", input.dataset.name ?? "");
  body.set("file", file);
  request.upload.addEventListener("progress", ({ loaded, total }) =>
    Object.assign(bar, { value: loaded / total }),
  );
  request.open("POST", input.dataset.upload ?? "");
  request.setRequestHeader("HX-Request", "true");
  await new Promise((done) => {
    request.addEventListener("loadend", done);
    request.send(body);
  });

  const answer = Object.assign(document.createElement("template"), {
    innerHTML: request.responseText,
  }).content;
  const reason = first(answer, "[data-flash]")?.textContent.trim();
  if (request.status === 200 && first(answer, ".pl-file, [data-image]"))
    show(document.getElementById(field), answer);
  else if (reason) showError(reason);
  else showNetworkError();
}

/**
 * @param {HTMLElement | null} field as it is now, since a refresh may have drawn it again
 * @param {DocumentFragment} answer
 */
function show(field, answer) {
  const list = first(field, ".pl-files, .pl-images");
  if (first(field, "[data-upload][multiple]")) list?.append(answer);
  else list?.replaceChildren(answer);
  first(list, "[data-image]")?.click();
  reportChange(first(list?.lastElementChild, "input"));
}
