// Creating, editing and deleting, with JavaScript on and off.
import { action, cell, expect, field, flash, input, panel, row, test, total } from "./support.js";

for (const javaScriptEnabled of [true, false]) {
  test.describe(`with JavaScript ${javaScriptEnabled ? "on" : "off"}`, () => {
    test.use({ javaScriptEnabled });

    test("a record is created, edited and deleted", async ({ page }) => {
      await page.goto("/products");
      await action(page, "new").click();
      await input(page, "name").fill("Code review");
      await input(page, "price").fill("-5");
      await action(page, "save").click();
      await expect(field(page, "price").locator("[data-error]")).toHaveText("Must be at least 0.");
      await expect(input(page, "name")).toHaveValue("Code review");
      await input(page, "price").fill("75.5");
      await action(page, "save").click();
      await expect(flash(page)).toHaveText("Created “Code review”.");

      if (!javaScriptEnabled) await action(page, "cancel").click();
      await expect(total(page)).toHaveText("10 records");
      await action(row(page, 10), "edit").click();
      await input(page, "unit").selectOption("day");
      await action(page, "save").click();
      await expect(cell(row(page, 10), "unit")).toHaveText("day");
      await expect(cell(row(page, 10), "price")).toHaveText("75.50");

      await action(row(page, 10), "delete").click();
      await action(panel(page, "delete"), "delete").click();
      await expect(flash(page)).toHaveText("Deleted “Code review”.");
      await expect(row(page, 10)).toHaveCount(0);
      await expect(total(page)).toHaveText("9 records");
    });

    test("search, sort and page are in the URL, so Back works", async ({ page }) => {
      await page.goto("/issues");
      await page.getByRole("searchbox", { name: "Search", exact: true }).fill("form");
      await page.keyboard.press("Enter");
      await expect(total(page)).toHaveText("26 records");
      await cell(page.locator("thead"), "title").getByRole("link").click();
      await expect(page).toHaveURL("/issues?q=form&sort=title");
      await page.getByRole("link", { name: "Next page" }).click();
      await expect(page.locator("tr[data-record]")).toHaveCount(1);
      await page.goBack();
      await expect(page.locator("tr[data-record]")).toHaveCount(25);
      await action(page, "edit").first().click();
      await expect(input(page, "title")).toHaveValue(/^Accents/);
    });

    test("a conflict offers both values", async ({ page, request }) => {
      await page.goto("/tags");
      await action(row(page, 1), "edit").click();
      await input(page, "name").fill("defect");
      await request.post("/tags/1", { form: { "record[name]": "fault" } });
      await action(page, "save").click();
      await page.getByRole("radio", { name: "Theirs fault" }).check();
      await action(page, "save").click();
      await expect(flash(page)).toHaveText("Nothing to save in “fault”.");
      await expect(cell(row(page, 1), "name")).toHaveText("fault");
    });

    test("on a phone, the menu and the row actions are in reach", async ({ page }) => {
      await page.setViewportSize({ width: 375, height: 700 });
      await page.goto("/tags");
      await page.getByRole("button", { name: "Menu" }).click();
      await page.getByRole("link", { name: "Issues", exact: true }).click();
      await expect(action(row(page, 1), "delete")).toBeInViewport({ ratio: 1 });
      await action(row(page, 1), "edit").click();
      await expect(input(page, "title")).toBeInViewport({ ratio: 1 });
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
    });
  });
}
