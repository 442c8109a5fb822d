// The user's language and time zone.
import { action, cell, expect, field, input, row, testWithDatabase } from "./support.js";

const test = testWithDatabase(
  `CREATE TABLE visit (id INTEGER PRIMARY KEY, fee DECIMAL(8, 2), at DATETIME);
  INSERT INTO visit VALUES (1, 12.5, '2024-06-30 22:30:00')`,
  'scaffolds.visit.columns.at.time_zone = "UTC"',
);

test.use({ locale: "de-DE", timezoneId: "Europe/Berlin" });

test("the browser's language and zone hold until the user chooses others", async ({ page }) => {
  await page.goto("/");
  await page.goto("/visit");
  await expect(cell(row(page, 1), "at")).toHaveText("01.07.2024 00:30:00 CEST");
  await action(row(page, 1), "edit").click();
  await input(page, "fee").fill("1.234,5");
  await input(page, "at").fill("2024-10-27T02:30");
  await action(page, "save").click();
  await expect(field(page, "at")).toContainText("+01:00");
  await input(page, "at").fill("2024-10-27 02:30+01:00");
  await action(page, "save").click();
  await expect(cell(row(page, 1), "fee")).toHaveText("1234,50");

  await page.goto("/-/preferences");
  await field(page, "language").locator("select").selectOption("English");
  await field(page, "time_zone").locator("select").selectOption("Asia/Tokyo");
  await action(page, "save").click();
  await page.getByRole("link", { name: "Visits" }).first().click();
  await expect(cell(row(page, 1), "at")).toHaveText("2024-10-27 10:30:00 JST");
  await expect(cell(row(page, 1), "fee")).toHaveText("1234.50");
  await page.goto("/visit/1/history");
  await expect(page.locator("time")).toContainText("JST");
});
