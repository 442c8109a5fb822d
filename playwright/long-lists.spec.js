import { join } from "node:path";
import sqlite from "node-sqlite3-wasm";
import { action, test as base, expect, row, total } from "./support.js";

const test = base.extend({
  folder: ({ folder }, use) => {
    const database = new sqlite.Database(join(folder, "long.db"));
    database.exec(`CREATE TABLE item (id INTEGER PRIMARY KEY, name TEXT);
      WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 12010)
      INSERT INTO item SELECT i, 'Item ' || i FROM n`);
    database.close();
    return use(folder);
  },
});

test.use({ command: "serve long.db --no-auth" });

test("the count follows the rows, and brings the link to the last page", async ({ page }) => {
  await page.goto("/item");
  await expect(total(page)).toHaveAttribute("data-total", "12010");
  await page.getByRole("link", { name: "481" }).click();
  await expect(row(page, 12010)).toBeVisible();
  await page.getByRole("link", { name: "Previous page" }).click();
  await expect(row(page, 11976)).toBeVisible();
  await page.locator('[name="q"]').fill("Item");
  await expect(row(page, 1)).toBeVisible();
  await expect(total(page)).toHaveAttribute("data-total", "12010");
});

test("a count that comes late leaves a newer search alone", async ({ page }) => {
  const held = new Promise((resolve) => page.route("**/-/total*", resolve));
  await page.goto("/item");
  await expect(action(page, "count")).toHaveText("10,000+ records");
  await page.locator('[name="q"]').fill("12005");
  await expect(total(page)).toHaveAttribute("data-total", "1");
  await Promise.all([page.waitForEvent("requestfinished"), (await held).continue()]);
  await action(row(page, 12005), "show").click();
  await expect(total(page)).toHaveAttribute("data-total", "1");
});
