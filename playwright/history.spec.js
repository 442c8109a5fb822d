// A record's history, and Undo.
import { action, cell, expect, flash, input, panel, row, test } from "./support.js";

const lines = async (page) =>
  (await (await page.request.get("/-/api/invoices/180/nested/invoice_lines")).json()).records;

async function deleteAndRestore(page) {
  await page.goto("/invoices");
  const before = await lines(page);
  expect(before.length).toBeGreaterThan(0);
  await action(row(page, 180), "delete").click();
  await expect(panel(page, "delete")).toContainText("You can undo this, but a trigger");
  await action(panel(page, "delete"), "delete").click();
  await expect(row(page, 180)).toHaveCount(0);

  await action(page, "undo").click();
  await expect(cell(row(page, 180), "number")).toHaveText("INV-1180");
  expect(await lines(page)).toEqual(before);
}

test("an invoice is deleted with its lines, and brought back", ({ page }) => deleteAndRestore(page));

test("an entry of a record's history is undone, unless its field has changed since", async ({ page }) => {
  await page.goto("/customers");
  for (const city of ["Bath", "Hull"]) {
    await action(row(page, 1), "edit").click();
    await input(page, "city").fill(city);
    await action(page, "save").click();
    await expect(cell(row(page, 1), "city")).toHaveText(city);
  }
  await action(row(page, 1), "show").click();
  await action(page, "history").click();
  const entries = panel(page, "history").locator("[data-change-set]");
  await expect(entries.locator("dd")).toHaveText(["Bath → Hull", "Leeds → Bath"]);
  await action(entries.last(), "undo").click();
  await expect(flash(page)).toContainText("City: It has been changed since.");
  await action(entries.first(), "undo").click();
  await expect(cell(row(page, 1), "city")).toHaveText("Bath");

  await page.getByRole("link", { name: "Activity" }).click();
  await action(page.locator("[data-change-set]").last(), "undo").click();
  await expect(page.locator("[data-way=undo]")).toHaveCount(2);
});

test.describe("with JavaScript off", () => {
  test.use({ javaScriptEnabled: false });

  test("an invoice is deleted and brought back", ({ page }) => deleteAndRestore(page));
});
