// Keyboard-only use: where the focus goes, and what is announced.
import { action, cell, expect, flash, input, mark, panel, row, test } from "./support.js";

/** Presses Tab until `control` has the focus, and then presses `key`. */
async function tabToAndPress(page, control, key = "Enter") {
  await control.waitFor();
  for (let tabs = 0; !(await control.evaluate((element) => element === document.activeElement)); tabs++) {
    expect(tabs).toBeLessThan(150);
    await page.keyboard.press("Tab");
  }
  await page.keyboard.press(key);
}

test("a record is found, added, changed, deleted and brought back by keyboard alone", async ({ page }) => {
  test.slow();
  const status = page.locator("#pl-status");
  await page.goto("/tags");
  await tabToAndPress(page, action(page, "new"));
  await expect(input(page, "name")).toBeFocused();
  await page.keyboard.type("keyed\n");
  await expect(flash(page)).toHaveText("Created “keyed”.");

  await page.keyboard.type("/keyed");
  await expect(status).toHaveText("Tags, 1 record");
  const found = page.locator("tr[data-record]");
  await tabToAndPress(page, action(found, "edit"));
  await expect(input(page, "name")).toBeFocused();
  await page.keyboard.press("Escape");
  await expect(action(found, "edit")).toBeFocused();
  await page.keyboard.press("Enter");
  await expect(input(page, "name")).toBeFocused();
  await page.keyboard.press("End");
  await page.keyboard.type(" in\n");
  await expect(cell(found, "name")).toHaveText("keyed in");

  await tabToAndPress(page, action(found, "delete"));
  await tabToAndPress(page, panel(page, "delete").getByRole("button", { name: "Delete" }));
  await expect(found).toHaveCount(0);
  await expect(page.locator(".pl-title")).toBeFocused();
  await page.keyboard.press("u");
  await expect(action(page, "undo")).toBeFocused();
  await page.keyboard.press("Enter");
  await expect(found).toHaveCount(1);
  await expect(page.locator(".pl-title")).toBeFocused();
});

test("a sort and a page are announced, and leave the focus on their link", async ({ page }) => {
  await page.goto("/invoices?per_page=2");
  const heading = cell(page.locator("thead"), "number").getByRole("link");
  const next = page.locator("[rel=next]");
  await tabToAndPress(page, heading);
  await expect(page.locator("#pl-status")).toHaveText(/^Invoices, \d+ records, Page 1$/);
  await expect(heading).toBeFocused();
  await tabToAndPress(page, next);
  await expect(page.locator("#pl-status")).toContainText("Page 2");
  await expect(next).toBeFocused();
});

test("each of a list's panels takes the focus, and gives it back on Escape", async ({ page }) => {
  test.slow();
  await page.goto("/tags");
  for (const name of ["filter", "columns", "group", "views", "export", "import"]) {
    await tabToAndPress(page, action(page, name));
    await expect(page.locator("[data-panel]:focus-within")).toBeVisible();
    await page.keyboard.press("Escape");
    await expect(action(page, name)).toBeFocused();
  }
  await tabToAndPress(page, mark(page, 1), "Space");
  await tabToAndPress(page, action(page, "bulk_edit"));
  await expect(page.locator("[data-panel]:focus-within")).toBeVisible();
});

test("the focus moves to a nearby control when the focused one is replaced", async ({ page }) => {
  await page.goto("/issues");
  await action(page, "unowned").press("Enter");
  await expect(page).toHaveURL(/assignee_id/);
  await expect(action(page, "unowned")).toBeFocused();

  await page.goto("/issues?per_page=2&page=2");
  await page.locator("[rel=prev]").press("Enter");
  await expect(page.getByRole("link", { name: "Page 1", exact: true })).toBeFocused();

  const first = page.locator("tr[data-record]").first();
  await action(first, "menu").press("Enter");
  await action(first, "postpone").press("Enter");
  await expect(flash(page)).toBeVisible();
  await expect(action(first, "menu")).toBeFocused();
  await page.locator("[data-dismiss]").press("Enter");
  await expect(action(first, "menu")).toBeFocused();
});

test("Enter marks a record, and a refused bulk edit keeps the focus at its field", async ({ page }) => {
  await page.goto("/products");
  await mark(page, 1).press("Enter");
  await expect(mark(page, 1)).toBeChecked();
  await action(page, "bulk_edit").press("Enter");
  await page.locator('[name="operation[price]"]').selectOption("add");
  await page.locator('[name="amount[price]"]').fill("x");
  await page.keyboard.press("Enter");
  await expect(panel(page, "bulk_edit").getByRole("alert")).toBeVisible();
  await expect(page.locator("[data-panel] :is(input, select):focus")).toBeVisible();
});

test("a focused cell is not covered by its row's links", async ({ page }) => {
  await page.setViewportSize({ width: 1100, height: 800 });
  await page.goto("/issues");
  await page.keyboard.press("Tab");
  const links = row(page, 1).locator(".pl-row-actions");
  for (const control of await row(page, 1).locator("td[data-column] a").all()) {
    await control.focus();
    expect((await control.boundingBox()).x).toBeLessThan((await links.boundingBox()).x);
  }
});

test("the shortcuts' help takes the focus", async ({ page }) => {
  await page.goto("/tags");
  await page.keyboard.press("?");
  await expect(page.locator("#pl-keys")).toBeFocused();
});

test("the rich text's toolbar formats what was selected", async ({ page }) => {
  await page.goto("/issues/new");
  const editor = page.locator("trix-editor");
  await editor.click();
  await page.keyboard.type("plain x");
  // Trix redraws in the frame after a key, and puts the caret back as it does.
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  await page.keyboard.press("Shift+ArrowLeft");
  await expect.poll(() => editor.evaluate((element) => element.editor.getSelectedRange())).toEqual([6, 7]);
  for (const key of ["Shift+Tab", "ArrowRight", "ArrowRight"]) await page.keyboard.press(key);
  await expect(page.locator("trix-toolbar :focus")).toHaveCSS("outline-style", "solid");
  await page.keyboard.press("Enter");
  await expect(editor.locator("del")).toHaveText("x");
  await expect(editor).toBeFocused();
});
