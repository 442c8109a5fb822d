// A real browser normalizes the values in a form. Those changes must never reach the database.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { action, expect, flash, testWithDatabase } from "./support.js";

const SCRIPT = readFileSync(join(import.meta.dirname, "../tests/fixtures/awkward/sqlite.sql"), "utf8");
const MORE = `INSERT INTO keeper (id, name, body, seen_at) VALUES
  (5, 'line' || char(13) || 'break', 'nul' || char(0) || char(9, 133, 8232), '2024-01-02 03:04:00')`;

const test = testWithDatabase(`PRAGMA foreign_keys = OFF; ${SCRIPT} ${MORE}`);

for (const javaScriptEnabled of [true, false]) {
  test.describe(`with JavaScript ${javaScriptEnabled ? "on" : "off"}`, () => {
    test.use({ javaScriptEnabled });

    test("saving a form untouched leaves the file as it was", async ({ page, folder }) => {
      const before = readFileSync(join(folder, "served.sqlite"));
      for (const [table, count] of Object.entries({ keeper: 5, ticket: 3, part: 8, device: 1 })) {
        await page.goto(`/${table}`);
        for (let place = 0; place < count; place++) {
          await action(page, "edit").nth(place).click();
          await action(page, "save").click();
          await expect(action(page, "save")).toHaveCount(0);
          await expect(flash(page)).toContainText("Nothing to save");
        }
      }
      expect(readFileSync(join(folder, "served.sqlite")).equals(before)).toBe(true);
    });
  });
}
