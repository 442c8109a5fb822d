// Filters, columns, views, groups and calculations.
import { action, cell, expect, flash, input, panel, row, test, total } from "./support.js";

const chips = (parent) => parent.locator("[data-chip]");
const filter = (page, name) => page.locator(`[data-filter="${name}"]`);

test("one filter sets another's options, and each applies as it changes", async ({ page }) => {
  await page.goto("/issues");
  const versions = filter(page, "version_id").getByRole("combobox");
  await expect(versions.locator("option")).toHaveCount(1);
  await filter(page, "project_id").getByRole("combobox").selectOption({ index: 1 });
  await versions.selectOption({ index: 1 });
  await filter(page, "priority").getByLabel("Pressing").check();
  await expect(chips(page)).toHaveText([/Project is \w/, /Version is \w/, /Priority: Pressing/]);

  await filter(page, "project_id").getByRole("combobox").selectOption({ index: 2 });
  await expect(chips(page)).toHaveCount(2);
  await expect(versions).toHaveValue("");
  await page.reload();
  await chips(page).last().getByRole("link").click();
  await expect(filter(page, "priority").getByLabel("All")).toBeChecked();
});

test("a filter picks one of many records", async ({ page }) => {
  await page.goto("/invoices");
  await filter(page, "customer_id").getByRole("combobox").fill("alder books");
  await page.getByRole("option", { name: "Alder Books", selected: true }).click();
  await expect(chips(page)).toHaveText("Customer is Alder Books");
  await expect(filter(page, "customer_id").getByRole("combobox")).toHaveValue("Alder Books");
});

test("columns, a sort by several and a view are kept", async ({ page }) => {
  await page.goto("/products");
  await action(page, "columns").click();
  await panel(page, "columns").getByLabel("ID", { exact: true }).uncheck();
  const up = page.getByLabel("Move up: Price");
  await up.click();
  await expect(page.locator("[data-choice]").nth(2)).toHaveAttribute("data-choice", "price");
  await expect(up).toBeFocused();
  await action(page, "save").click();
  await expect(page.locator("th[data-column]")).toHaveText(["Name", "Price", "Unit", "Invoice lines"]);

  await page.goto("/products");
  await page.locator("th", { hasText: "Unit" }).getByRole("link").click();
  await expect(page).toHaveURL(/sort=unit$/);
  await page
    .locator("th", { hasText: "Price" })
    .getByRole("link")
    .click({ modifiers: ["Shift"] });
  await expect(page).toHaveURL(/sort=unit%2Cprice$/);

  await action(page, "views").click();
  await page.getByLabel("Name", { exact: true }).fill("By unit");
  await action(page, "save").click();
  await expect(flash(page)).toContainText("By unit");
  await expect(page.locator("[data-view][aria-current]")).toHaveText("By unit");
  await expect(cell(page.locator("tbody"), "name").nth(1)).toHaveText("Testing");
});

test("a nested list is filtered and grouped without touching the address", async ({ page }) => {
  await page.goto("/projects");
  await cell(row(page, 1), "issues").getByRole("link").click();
  const nested = page.locator(".pl-panel-row");
  await action(nested, "filter").click();
  await nested.getByLabel("Column", { exact: true }).selectOption("status");
  await nested.getByLabel("Value").selectOption("closed");
  await action(panel(nested, "filter"), "apply").click();
  await expect(chips(nested)).toHaveText("Status is closed");
  const count = await total(nested).getAttribute("data-total");

  await action(nested, "group").click();
  await nested.getByLabel("Group by").selectOption("status");
  await action(panel(nested, "group"), "apply").click();
  await expect(nested.locator("[data-count]")).toHaveText([count]);
  await expect(nested.getByRole("img", { name: "Records by Status" })).toBeVisible();
  await expect(page).toHaveURL(/projects$/);
});

test("a sum follows a change to a row", async ({ page }) => {
  await page.goto("/invoices/180/nested/invoice_lines");
  await action(page, "edit").first().click();
  await input(page, "quantity").fill("2");
  await action(page, "save").click();
  await expect(page.locator('tfoot [data-calculation="sum"]')).toHaveText("$2,344.80");
});

test.describe("with JavaScript off", () => {
  test.use({ javaScriptEnabled: false });

  test("the builder and the filters work", async ({ page }) => {
    await page.goto("/invoices");
    await filter(page, "customer_id").getByRole("textbox").fill("alder books");
    await page.keyboard.press("Enter");
    await expect(filter(page, "customer_id").locator("option")).toHaveCount(2);
    await filter(page, "customer_id").locator("select").selectOption({ index: 1 });
    await action(page, "apply").click();
    await action(page, "filter").click();
    await page.getByLabel("Column").selectOption("total");
    await action(page, "refresh").click();
    await page.getByLabel("Operator").selectOption("gt");
    await page.getByLabel("Value").fill("0");
    await page.keyboard.press("Enter");
    await expect(chips(page)).toHaveText(["Customer is Alder Books", "Total is over 0"]);
  });
});
