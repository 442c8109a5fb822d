// Logging in, and sessions that expire while a form is open.
import { action, cell, expect, flash, input, row, test } from "./support.js";

test.use({ command: "demo" });

for (const javaScriptEnabled of [true, false]) {
  test.describe(`with JavaScript ${javaScriptEnabled ? "on" : "off"}`, () => {
    test.use({ javaScriptEnabled });

    test("a session that ends under an open form loses nothing", async ({ page, context, server }) => {
      const password = await server.waitForOutput(/admin with the password (\w+)/);
      await page.goto(server.link);
      await page.locator('[data-scaffold="tags"]').click();
      await action(row(page, 1), "edit").click();
      await input(page, "name").fill("defect");
      await context.clearCookies();
      await action(page, "save").click();

      await page.locator("[name=username]").fill("admin");
      await page.getByLabel("Password").fill("a slip");
      await page.keyboard.press("Enter");
      await expect(page.getByRole("alert")).toContainText("do not match");
      await page.getByLabel("Password").fill(password);
      await page.keyboard.press("Enter");
      await expect(page.getByLabel("Password")).toHaveCount(0);
      await action(page, "save").click();
      await expect(cell(row(page, 1), "name")).toHaveText("defect");

      await page.getByRole("button", { name: "Log out" }).click();
      await expect(flash(page)).toHaveText("You are logged out.");
    });
  });
}
