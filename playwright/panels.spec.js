// Panels that open in the list.
import { action, cell, expect, flash, input, panel, row, test, total } from "./support.js";

test.beforeEach(({ page }) => page.goto("/tags"));

test("several panels stay open, and a save swaps only its own row", async ({ page }) => {
  await row(page, 3).evaluate((element) => element.classList.add("untouched"));
  for (const link of [action(page, "new"), action(row(page, 1), "edit"), action(row(page, 2), "edit")]) {
    await link.click();
  }
  await expect(page.locator("[data-panel]")).toHaveCount(3);
  await action(row(page, 2), "edit").click();
  const ids = await page.locator("[id]").evaluateAll((all) => all.map((element) => element.id));
  expect(new Set(ids).size).toBe(ids.length);

  await input(panel(page, "edit").last(), "name").fill("still typing");
  await input(panel(page, "edit").first(), "name").fill("defect");
  await page.keyboard.press("Enter");
  await expect(cell(row(page, 1), "name")).toHaveText("defect");
  await expect(action(row(page, 1), "edit")).toBeFocused();
  await expect(input(panel(page, "edit"), "name")).toHaveValue("still typing");
  await expect(row(page, 3)).toHaveClass(/untouched/);
  await expect(page.locator("tbody tr")).toHaveCount(9);
});

test("focus moves in, Escape closes, and focus returns", async ({ page }) => {
  for (const [link, focused] of [
    [action(page, "new"), input(page, "name")],
    [action(row(page, 2), "edit"), input(page, "name")],
    [action(row(page, 2), "show"), panel(page, "show")],
    [action(row(page, 2), "delete"), action(page, "cancel")],
  ]) {
    await link.click();
    await expect(focused).toBeFocused();
    await page.keyboard.press("Escape");
    await expect(page.locator("[data-panel]")).toHaveCount(0);
    await expect(link).toBeFocused();
  }
});

test("a show panel turns into the form", async ({ page }) => {
  await action(row(page, 1), "show").click();
  await action(panel(page, "show"), "edit").click();
  await input(page, "name").fill("defect");
  await action(page, "save").click();
  await expect(cell(row(page, 1), "name")).toHaveText("defect");
  await expect(page.locator("[data-panel]")).toHaveCount(0);
});

test("what was typed survives a sort, and an Escape that is cancelled", async ({ page }) => {
  await action(row(page, 1), "edit").click();
  await input(page, "name").fill("defect");
  page.once("dialog", (dialog) => dialog.dismiss());
  await page.keyboard.press("Escape");
  await cell(page.locator("thead"), "name").getByRole("link").click();
  await expect(page).toHaveURL("/tags?sort=name");
  await action(page, "save").click();
  await expect(cell(row(page, 1), "name")).toHaveText("defect");
});

for (const [failure, answer] of [
  ["a dropped connection", (route) => route.abort()],
  [
    "a proxy's error page",
    (route) => route.fulfill({ status: 502, contentType: "text/html", body: "<h1>502</h1>" }),
  ],
]) {
  test(`${failure} shows a message and keeps the form`, async ({ page }) => {
    await action(row(page, 1), "edit").click();
    await input(page, "name").fill("defect");
    await page.route("**/tags/1", answer, { times: 1 });
    await action(page, "save").click();
    await expect(flash(page)).toContainText("did not answer");
    await action(page, "save").click();
    await expect(flash(page)).toHaveText("Saved “defect”.");
  });
}

test("a form survives a lost network connection", async ({ page, context }) => {
  await action(row(page, 1), "edit").click();
  await input(page, "name").fill("defect");
  await context.setOffline(true);
  await action(page, "save").click();
  await expect(flash(page)).toContainText("did not answer");
  await context.setOffline(false);
  await action(page, "save").click();
  await expect(cell(row(page, 1), "name")).toHaveText("defect");
});

test("a double click creates one record", async ({ page }) => {
  await page.goto("/comments");
  await action(page, "new").click();
  await page.getByRole("combobox", { name: "Issue" }).fill("dashboard");
  await page.getByRole("listbox").getByRole("option").first().click();
  await input(page, "body").fill("Once");
  await action(page, "save").evaluate((button) => [button.click(), button.click()]);
  await expect(total(page)).toHaveText("481 records");
  await page.reload();
  await expect(total(page)).toHaveText("481 records");
});

test("the sidebar's filter finds a table", async ({ page }) => {
  await page.getByRole("searchbox", { name: "Find a table" }).fill("by proj");
  await expect(page.getByRole("navigation", { name: "Menu" }).getByRole("link")).toHaveText([
    "Open issues by project",
  ]);
  await page.keyboard.press("Enter");
  await expect(page).toHaveURL("/open_issues_by_project");
});
