// Export and import.
import { action, cell, clickAndDownload, expect, flash, mark, panel, row, test, total } from "./support.js";

const FILE = "Price list\n\nName;Price;Colour\nAudit;1.500;red\nAdvice;free;blue\n";

async function importPrices(page) {
  await page.goto("/products");
  const before = Number(await total(page).getAttribute("data-total"));
  await action(page, "import").click();
  await page
    .locator("[type=file]")
    .setInputFiles({ name: "prices.csv", mimeType: "text/csv", buffer: Buffer.from(FILE) });
  await action(page, "preview").click();
  await expect(page.locator("[data-notice]")).toContainText("Colour");
  await page.getByLabel("Decimal comma").check();
  await action(page, "preview").click();
  await expect(page.locator("[data-rejections] tbody td").first()).toHaveText("5");
  expect((await clickAndDownload(page, action(page, "errors")))[1]).toContain("5,Price,free,");
  await page.getByLabel("Skip the rejected rows").check();
  await page.getByRole("button", { name: "Import 1 row" }).click();
  await action(page, "done").click();
  await expect(total(page)).toHaveAttribute("data-total", String(before + 1));
  await expect(cell(row(page, before + 1), "price")).toHaveText("1500.00");
}

test("an import asks how to read a file, previews it and saves it", ({ page }) => importPrices(page));

test("the marked rows are exported, and the edited file comes back", async ({ page }) => {
  await page.goto("/customers");
  await mark(page, 2).check();
  await action(page, "bulk_export").click();
  await panel(page, "export").getByLabel("By name").check();
  const [name, text] = await clickAndDownload(page, action(page, "download"));
  expect([name, text.split("\n")[0]]).toEqual([
    "customers.csv",
    expect.stringContaining("country,Account manager"),
  ]);
  await action(page, "cancel").click();

  await action(page, "import").click();
  const buffer = Buffer.from(text.replace(/\n2,[^,]*/, "\n2,Renamed"));
  await page.locator("[type=file]").setInputFiles({ name, mimeType: "text/csv", buffer });
  await action(page, "preview").click();
  await expect(page.locator("ins")).toHaveText("Renamed");
  await page.getByRole("button", { name: "Import 1 row" }).click();
  await expect(flash(page)).toContainText("1 changed");
  await expect(cell(row(page, 2), "name")).toHaveText("Renamed");
});

test.describe("with JavaScript off", () => {
  test.use({ javaScriptEnabled: false });

  test("a file is imported", ({ page }) => importPrices(page));
});
