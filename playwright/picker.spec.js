// The picker that stands in for a select with more than 50 choices.
import { action, cell, expect, field, input, panel, row, test } from "./support.js";

test.beforeEach(async ({ page }) => {
  await page.goto("/projects");
  await action(row(page, 1), "edit").click();
});

test("a record is picked by keyboard", async ({ page }) => {
  const box = page.getByRole("combobox", { name: "Customer" });
  await expect(box).toHaveValue("Alder Books");
  await box.fill("yarrow");
  const options = page.getByRole("listbox").getByRole("option");
  await expect(options).toHaveText(["Yarrow Dental", "Yarrow Outfitters", "Yarrow Travel"]);
  await box.press("ArrowDown");
  await box.press("Enter");
  await expect(box).toHaveValue("Yarrow Outfitters");
  await box.press("Enter");
  await expect(cell(row(page, 1), "customer_id")).toHaveText("Yarrow Outfitters");
});

test("a search that is abandoned changes nothing, and an emptied box clears the field", async ({ page }) => {
  const box = page.getByRole("combobox", { name: "Customer" });
  await box.fill("no such name");
  await expect(page.getByRole("listbox")).toHaveText("Nothing matches.");
  await box.press("Escape");
  await expect(box).toHaveValue("Alder Books");
  await expect(panel(page, "edit")).toBeVisible();

  await box.clear();
  await action(page, "save").click();
  await expect(cell(row(page, 1), "customer_id")).toHaveText("-");
});

test("a search that is left half done is not saved as if it were a choice", async ({ page }) => {
  const box = page.getByRole("combobox", { name: "Customer" });
  await box.fill("no such name");
  await action(page, "save").click();
  await expect(box).toBeFocused();

  await box.fill("yarrow t");
  await expect(page.getByRole("option", { selected: true, name: "Yarrow" })).toHaveText("Yarrow Dental");
  await action(page, "save").click();
  await expect(cell(row(page, 1), "customer_id")).toHaveText("Yarrow Dental");
});

test.describe("with JavaScript off", () => {
  test.use({ javaScriptEnabled: false });

  test("Find fills the select and keeps the rest of the form", async ({ page }) => {
    await input(page, "name").fill("Renamed");
    await field(page, "customer_id").getByRole("textbox").fill("yarrow");
    await page.keyboard.press("Enter");
    await expect(field(page, "customer_id")).toContainText("Nothing is saved yet");
    await field(page, "customer_id").getByRole("textbox").fill("yarrow travel");
    await page.getByRole("button", { name: "Find" }).click();
    await input(page, "customer_id").selectOption("Yarrow Travel");
    await input(page, "name").press("Enter");
    await expect(row(page, 1)).toContainText(/Renamed.*Yarrow Travel/s);
  });
});
