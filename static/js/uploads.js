// Uploads each file as soon as it is chosen. It uses XMLHttpRequest, since `fetch` reports no upload progress.
import { first, on, onEach, reportChange } from "./events.js";
import { enqueue } from "./form-queue.js";
import { showError, showNetworkError } from "./messages.js";

// The files are sent ahead of the form, so they must not be posted with it again.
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
  const fieldId = input.closest("[data-field]")?.id ?? "";
  const request = new XMLHttpRequest();
  const body = new FormData();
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

  const response = Object.assign(document.createElement("template"), {
    innerHTML: request.responseText,
  }).content;
  const reason = first(response, "[data-flash]")?.textContent.trim();
  if (request.status === 200 && first(response, ".pl-file, [data-image]"))
    addToField(document.getElementById(fieldId), response);
  else if (reason) showError(reason);
  else showNetworkError();
}

/**
 * Shows the uploaded file in its field. A picture for an editor is also inserted at the cursor.
 * @param {HTMLElement | null} field looked up after the upload, since a refresh may have redrawn it
 * @param {DocumentFragment} response
 */
function addToField(field, response) {
  const list = first(field, ".pl-files, .pl-images");
  if (first(field, "[data-upload][multiple]")) list?.append(response);
  else list?.replaceChildren(response);
  first(list, "[data-image]")?.click();
  reportChange(first(list?.lastElementChild, "input"));
}
