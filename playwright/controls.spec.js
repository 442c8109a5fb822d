// Form controls that the demo does not use, and the input that a field refresh must preserve.
import {
  action,
  cell,
  expect,
  field,
  flash,
  holdRefreshes,
  input,
  row,
  testWithDatabase,
} from "./support.js";

const SCHEMA = `
  CREATE TABLE orders (id INTEGER PRIMARY KEY, name TEXT NOT NULL, kind TEXT, reason TEXT, level INT, shade TEXT,
    words TEXT, scan TEXT, word TEXT, body TEXT);
  INSERT INTO orders (name) VALUES ('First')`;

const SETTINGS = `
  [scaffolds.orders.columns]
  kind = { form_ui = "radio", options = ["a", "b"], sends = "value", update_columns = ["words", "scan", "word", "body"] }
  reason.show_if = "kind == 'a'"
  level = { form_ui = "range", attributes.max = "10" }
  shade.form_ui = "color"
  words.form_ui = "tags"
  scan.form_ui = "file"
  word.form_ui = "password"
  body.form_ui = "rich_text"`;

const test = testWithDatabase(SCHEMA, SETTINGS);

test.beforeEach(async ({ page }) => {
  await page.goto("/orders");
  await action(row(page, 1), "edit").click();
  await page.locator("trix-editor").waitFor();
});

const choose = (page, name) => page.getByRole("radio", { name, exact: true }).check();
const waitUntilIdle = (page) => expect(page.locator("form[aria-busy]")).toHaveCount(0);

async function addTagAndFile(page, name) {
  await field(page, "words").getByRole("combobox").fill(name);
  await page.keyboard.press("Enter");
  await page
    .locator("[type=file]")
    .setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(name) });
}

test("a slider and a colour well write into their fields", async ({ page }) => {
  await page.locator("[type=range]").fill("7");
  await page.locator("[type=color]").fill("#1a7f4b");
  await action(page, "save").click();
  await expect(cell(row(page, 1), "level")).toHaveText("7");
  await expect(cell(row(page, 1), "shade")).toHaveText("#1a7f4b");
});

test("only the changed value is sent, and all else that was entered stays", async ({ page }) => {
  await addTagAndFile(page, "early");
  await waitUntilIdle(page);
  const request = page.waitForRequest("**/fields/kind");
  await choose(page, "a");
  await input(page, "reason").fill("Typed");
  expect([...(await request).postData().matchAll(/name="record\[(\w+)/g)].map((found) => found[1])).toEqual([
    "kind",
  ]);
  await choose(page, "b");
  await expect(field(page, "reason")).toBeHidden();
  await choose(page, "a");
  await action(page, "save").click();
  for (const [column, text] of Object.entries({ words: "early", scan: "early", reason: "Typed" })) {
    await expect(cell(row(page, 1), column)).toHaveText(text);
  }
});

test("input and the cursor position survive a refresh that was already in flight", async ({ page }) => {
  const release = await holdRefreshes(page);
  await choose(page, "b");
  await addTagAndFile(page, "late");
  await page.locator("trix-editor").click();
  await page.keyboard.type("One");
  release();
  await waitUntilIdle(page);
  await page.keyboard.type(" two");
  await action(page, "save").click();
  for (const [column, text] of Object.entries({ words: "late", scan: "late", body: "One two" })) {
    await expect(cell(row(page, 1), column)).toHaveText(text);
  }
});

test("a typed password outlives a refused save", async ({ page }) => {
  await input(page, "word").fill("open sesame");
  await input(page, "name").fill("");
  await action(page, "save").click();
  await expect(field(page, "name").locator("[data-error]")).toBeVisible();
  await input(page, "name").fill("First");
  await action(page, "save").click();
  await expect(flash(page)).toContainText("Saved");
  await expect(cell(row(page, 1), "word")).toHaveText("••••••••");
});
