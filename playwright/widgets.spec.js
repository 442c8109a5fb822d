// Editors, tags and uploads.
import { action, cell, expect, field, flash, test, testWithDatabase } from "./support.js";

const picture = async (page) => ({
  name: "shot.png",
  mimeType: "image/png",
  buffer: await page.screenshot(),
});

async function saveAndShow(page, url) {
  await action(page, "save").click();
  await expect(flash(page)).toContainText("Saved");
  await page.goto(url);
}

test("an editor loads only where it is needed, and rewrites nothing that was not touched", async ({
  page,
}) => {
  const loaded = [];
  page.on("request", (request) =>
    loaded.push(
      ...(request
        .url()
        .match(/\/(trix|ace)\.js/)
        ?.slice(1) ?? []),
    ),
  );
  await page.goto("/products/1/edit");
  await page.goto("/issues/1/edit");
  await page.locator("trix-editor").click();
  await action(page, "save").click();
  await expect(flash(page)).toContainText("Nothing to save");
  expect(loaded).toEqual(["trix"]);
});

test("rich text takes typing, a snippet and an uploaded picture", async ({ page }) => {
  await page.goto("/issues/1/edit");
  const description = field(page, "description");
  const editor = page.locator("trix-editor");
  await editor.fill("Typed <here>");
  await description.getByRole("button", { name: "Steps" }).click();
  await description.getByText("Pictures", { exact: true }).click();
  await expect(description).toContainText("No pictures");
  await description.locator("[data-upload]").setInputFiles(await picture(page));
  await expect(editor.locator("img")).toBeVisible();

  await saveAndShow(page, "/issues/1");
  await expect(cell(page, "description")).toContainText("Typed <here>");
  await expect(cell(page, "description").locator("li").last()).toContainText("See");
  await expect(cell(page, "description").locator("img")).toHaveJSProperty(
    "naturalWidth",
    page.viewportSize().width,
  );
});

const testWithTable = testWithDatabase(
  `CREATE TABLE pages (id integer PRIMARY KEY, body text);
   INSERT INTO pages VALUES (1, '<table><tbody><tr><td>Kept</td></tr></tbody></table>')`,
  'scaffolds.pages.columns.body.form_ui = "rich_text"',
);

testWithTable("rich text with a table is edited as source, and keeps the table", async ({ page }) => {
  await page.goto("/pages/1/edit");
  await page.locator(".ace_editor").click();
  await expect(page.locator("trix-editor")).toHaveCount(0);
  await page.keyboard.press("Control+End");
  await page.keyboard.type("Added");
  await saveAndShow(page, "/pages/1");
  await expect(cell(page, "body").locator("table")).toHaveText("Kept");
  await expect(cell(page, "body")).toContainText("Added");
});

const testWithMarkdown = testWithDatabase(
  "CREATE TABLE pages (id integer PRIMARY KEY, body text); INSERT INTO pages VALUES (1, 'Old')",
  'scaffolds.pages.columns.body.form_ui = "markdown"',
);

testWithMarkdown("Markdown is previewed in place, and then saved as typed", async ({ page }) => {
  const text = "Some **bold** text <script>alert(1)</script>";
  await page.goto("/pages/1/edit");
  const body = field(page, "body");
  await body.locator("textarea").fill(text);
  await action(body, "preview_field").click();
  await expect(body.locator("[data-field-preview] strong")).toHaveText("bold");
  await expect(body.locator("script")).toHaveCount(0);
  await expect(body.locator("textarea")).toHaveValue(text);
  await expect(page).toHaveURL(/\/pages\/1\/edit$/);

  await saveAndShow(page, "/pages/1");
  await expect(cell(page, "body").locator("strong")).toHaveText("bold");
  await page.goto("/pages/1/edit");
  await expect(body.locator("textarea")).toHaveValue(text);
});

testWithMarkdown("a preview leaves the cursor alone, and follows further typing", async ({ page }) => {
  await page.goto("/pages/1/edit");
  const body = field(page, "body");
  await body.locator("textarea").fill("hello");
  await action(body, "preview_field").click();
  await expect(body.locator("[data-field-preview]")).toHaveText("hello");
  await body.locator("textarea").focus();
  await page.keyboard.type(" world");
  await expect(body.locator("[data-field-preview]")).toHaveText("hello world");
  await expect(body.locator("textarea")).toBeFocused();
});

testWithMarkdown("a long line of code does not widen the page", async ({ page }) => {
  await page.goto("/pages/1/edit");
  await page.locator("textarea").fill(`~~~\n${"x".repeat(250)}\n~~~`);
  await saveAndShow(page, "/pages/1");
  await expect(cell(page, "body").locator("pre")).toBeVisible();
  expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBeLessThanOrEqual(0);
});

test("the code editor takes typing and a snippet", async ({ page }) => {
  await page.goto("/customers/1/edit");
  await page.locator(".ace_editor").waitFor();
  await page.getByRole("button", { name: "Call" }).click();
  await page.keyboard.type("Rang twice");
  await expect(page.locator(".ace_heading").first()).toBeVisible();
  await saveAndShow(page, "/customers/1");
  await expect(cell(page, "notes")).toHaveText("## Call\nRang twice");
});

test("tags are completed, created and taken off", async ({ page }) => {
  await page.goto("/issues/1/edit");
  const tags = field(page, "tags");
  await tags.getByRole("combobox").fill("secu");
  await tags.getByRole("option", { name: "security" }).click();
  await tags.getByRole("combobox").fill("brand new");
  await page.keyboard.press("Enter");
  await tags.getByRole("checkbox", { name: "feature" }).uncheck();
  await saveAndShow(page, "/issues/1");
  await expect(cell(page, "tags")).toHaveText("security, brand new");
});

test("an upload shows its progress and a thumbnail, and survives a refused save", async ({ page }) => {
  await page.goto("/issues/1/edit");
  const files = field(page, "attachments");
  await page.route("**/-/uploads/attachments", async (route) => {
    await expect(files.getByRole("progressbar").first()).toBeVisible();
    await route.continue();
  });
  const html = { name: "page.html", mimeType: "text/html", buffer: Buffer.from("<script>alert(1)</script>") };
  await files.locator("[type=file]").setInputFiles([await picture(page), html]);
  await expect(files.locator("img")).toHaveJSProperty("naturalWidth", 160);
  await page.locator('[name="record[title]"]').fill("x");
  await action(page, "save").click();
  await expect(field(page, "title").locator("[data-error]")).toBeVisible();

  await page.locator('[name="record[title]"]').fill("Long enough");
  await saveAndShow(page, "/issues/1");
  const download = page.waitForEvent("download");
  await page.getByRole("link", { name: "page.html" }).click();
  expect((await download).suggestedFilename()).toBe("page.html");
});
