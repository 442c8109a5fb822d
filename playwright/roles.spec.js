// The demo's restricted role, and the admin's pages for users.
import { action, cell, expect, flash, input, panel, row, test, total } from "./support.js";

test.use({ command: "demo" });

async function logIn(page, name, password) {
  await page.goto("/");
  await page.getByLabel("Name").fill(name);
  await page.getByLabel("Password").fill(password);
  await page.keyboard.press("Enter");
  await expect(page.getByRole("heading", { name: "Home" })).toBeVisible();
}

for (const javaScriptEnabled of [true, false]) {
  test.describe(`with JavaScript ${javaScriptEnabled ? "on" : "off"}`, () => {
    test.use({ javaScriptEnabled });

    test("a restricted role sees its own rows, and edits only drafts", async ({ page, server }) => {
      await logIn(page, "priya", await server.waitForOutput(/priya with the password (\w+)/));
      await expect(page.locator("a[data-scaffold]")).toHaveText([
        "Invoices",
        "Customers",
        "Products",
        "People",
      ]);

      await page.goto("/invoices?scope=unpaid");
      await expect(action(page, "edit").first()).toHaveAttribute("title", "Only drafts can be edited.");
      if (javaScriptEnabled) {
        await action(page, "edit").first().press("Enter");
        await expect(flash(page)).toHaveText("Only drafts can be edited.");
      }
      await page.locator('[data-scope="drafts"]').click();
      await expect(page).toHaveURL("/invoices?scope=drafts");
      await action(page, "edit").first().click();
      await expect(panel(page, "edit")).toBeVisible();

      await page.goto("/customers");
      const before = Number(await total(page).getAttribute("data-total"));
      await action(page, "new").click();
      await input(page, "name").fill("Zinnia Flowers");
      await action(page, "save").click();
      await expect(flash(page)).toContainText("Created");
      await expect(cell(page.locator("[data-record]").first(), "account_manager_id")).toHaveText(
        "Priya Nandakumar",
      );
      await page.goto("/customers");
      await expect(total(page)).toHaveAttribute("data-total", String(before + 1));
    });
  });
}

test("an admin adds a user, who changes their password", async ({ page, server }) => {
  await page.goto(server.link);
  await page.getByRole("link", { name: "Users" }).click();
  await action(page, "new").click();
  await page.getByLabel("Name").fill("owen");
  await page.getByLabel("Role").selectOption("accounts");
  await page.getByLabel("Attributes").fill("person_id=4");
  await page.getByLabel("Password").fill("first password");
  await action(page, "save").click();
  await expect(cell(row(page, "owen"), "role")).toHaveText("accounts");

  await page.getByRole("button", { name: "Log out" }).click();
  await logIn(page, "owen", "first password");
  await expect(page.getByRole("link", { name: "Users" })).toHaveCount(0);
  await page.getByRole("link", { name: "Change password" }).click();
  await page.getByLabel("Current password").fill("first password");
  await page.getByLabel("New password").fill("second password");
  await action(page, "save").click();
  await expect(flash(page)).toContainText("Your password is changed");
});
