// Subforms, chained fields, and what opens after a save.
import { action, cell, expect, field, flash, holdRefreshes, input, panel, row, test } from "./support.js";

const lines = (page) => page.locator("[data-subform-row]");
const control = (parent, column) => field(parent, column).locator("select, input:not([type=hidden])").first();

async function startInvoice(page, products) {
  await page.goto("/invoices");
  await action(page, "new").click();
  await input(page, "number").fill("INV-9000");
  await field(page, "customer_id").getByRole("combobox").fill("Alder Books");
  await page.getByRole("option", { name: "Alder Books" }).click();
  for (const [index, label] of products.entries()) {
    await action(page, "add_row").click();
    await expect(control(lines(page).nth(index), "product_id")).toBeFocused();
    await control(lines(page).nth(index), "product_id").selectOption({ label });
  }
}

test("an invoice is built from three lines, and the prices and total follow", async ({ page }) => {
  await startInvoice(page, ["Hosting", "Design", "Development"]);
  await expect(control(lines(page).nth(2), "unit_price")).toHaveValue("95.00");
  await expect(field(page, "total")).toContainText("$229.90");

  await control(lines(page).first(), "quantity").fill("3");
  await page.keyboard.press("Tab");
  await expect(field(lines(page).first(), "amount")).toContainText("$149.70");
  await expect(control(lines(page).first(), "unit_price")).toBeFocused();
  await action(lines(page).nth(2), "move_up").click();
  await expect(control(lines(page).nth(1), "unit_price")).toHaveValue("95.00");

  await action(page, "save").click();
  await expect(cell(row(page, 181), "total")).toHaveText("$329.70");
  await page.goto("/invoices/181");
  await expect(cell(page.locator("tbody"), "product_id")).toHaveText(["Hosting", "Development", "Design"]);
});

test("a long form keeps its buttons in view", async ({ page }) => {
  await page.setViewportSize({ width: 375, height: 600 });
  await page.goto("/invoices/180/edit");
  await expect(field(page, "total")).not.toBeInViewport();
  await expect(action(page, "save")).toBeInViewport();
});

test("a bad line saves nothing", async ({ page }) => {
  await startInvoice(page, ["Hosting", "Design"]);
  await control(lines(page).nth(1), "quantity").fill("0");
  await action(page, "save").click();
  await expect(lines(page).nth(1).locator("[data-error]")).toHaveText("Must be greater than 0.");
  await expect(control(lines(page).nth(1), "quantity")).toBeFocused();
  expect((await page.request.get("/invoices/181")).status()).toBe(404);
});

test("a late refresh overwrites nothing typed since, and a save waits for it", async ({ page }) => {
  await startInvoice(page, ["Hosting"]);
  await expect(field(page, "total")).toContainText("$49.90");
  const release = await holdRefreshes(page);
  await control(lines(page), "product_id").selectOption({ label: "Design" });
  await control(lines(page), "unit_price").fill("7");
  await action(page, "save").click();
  release();
  await expect(cell(row(page, 181), "total")).toHaveText("$7.00");
});

test("versions follow the project, and a resolution the status", async ({ page }) => {
  await page.goto("/issues/1/edit");
  await input(page, "title").fill("Typed before");
  await input(page, "project_id").selectOption({ label: "Patient portal" });
  await expect(input(page, "version_id")).toHaveValue("");
  await expect(input(page, "version_id").locator("option", { hasText: "WEB" })).toHaveCount(0);
  await input(page, "version_id").selectOption({ index: 1 });
  await expect(input(page, "title")).toHaveValue("Typed before");

  await expect(field(page, "resolution")).toBeHidden();
  await input(page, "status").selectOption("closed");
  await input(page, "resolution").selectOption("fixed");
  await action(page, "save").click();
  await expect(flash(page)).toContainText("Saved “Typed before”");
});

test("each save button opens the screen that it names", async ({ page }) => {
  await page.goto("/issues");
  await action(page, "new").click();
  await input(page, "title").fill("The first");
  await input(page, "project_id").selectOption({ index: 1 });
  await action(page, "save_and_add").click();
  await expect(input(panel(page, "new"), "title")).toHaveValue("");

  await input(page, "title").fill("The second");
  await input(page, "project_id").selectOption({ index: 1 });
  await action(page, "save_and_continue").click();
  await expect(input(panel(page, "edit"), "title")).toHaveValue("The second");
  await expect(panel(page, "new")).toHaveCount(0);
});

test("a form that is always shown comes back empty, and is never there twice", async ({ page }) => {
  await page.goto("/versions");
  await input(page, "project_id").selectOption({ index: 1 });
  await input(page, "name").fill("fresh");
  await page.getByRole("link", { name: "Name", exact: true }).click();
  await expect(page).toHaveURL(/sort=name/);
  await input(page, "name").press("Enter");
  await expect(flash(page)).toContainText("Created “fresh”");
  await expect(input(page, "name")).toHaveValue("");
});

test("leaving or going back asks about unsaved changes", async ({ page }) => {
  await page.goto("/products");
  await page.getByRole("link", { name: "Name", exact: true }).click();
  await expect(page).toHaveURL(/sort=name/);
  await action(row(page, 1), "edit").click();
  await input(page, "name").fill("Unsaved");
  for (const leave of [() => history.back(), () => document.querySelector('nav a[href="/tags"]').click()]) {
    const asked = page.waitForEvent("dialog").then((dialog) => dialog.dismiss());
    await Promise.all([asked, page.evaluate(leave)]);
    await expect(input(page, "name")).toHaveValue("Unsaved");
  }
  expect(await page.evaluate(() => location.search)).toBe("?sort=name");
});

test.describe("with JavaScript off", () => {
  test.use({ javaScriptEnabled: false });

  test("buttons add a row and refresh its fields", async ({ page }) => {
    await page.goto("/invoices/180/edit");
    await action(page, "add_row").click();
    await control(lines(page).last(), "product_id").selectOption({ label: "Design" });
    await action(field(lines(page).last(), "product_id"), "refresh").click();
    await expect(field(page, "total")).toContainText("$2,379.90");
    await input(page, "number").press("Enter");
    await expect(cell(row(page, 180), "total")).toHaveText("$2,379.90");
  });
});
