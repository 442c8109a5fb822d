// Lists beneath a row, in a show panel and in a host's page.
import { action, cell, expect, flash, input, panel, row, test, total } from "./support.js";

const list = (parent, name) => parent.locator(`[data-scaffold="${name}"]`);
const firstRow = (parent) => parent.locator("tr[data-record]").first();
const open = (record, column) => cell(record, column).getByRole("link").click();
const count = async (record, column) => Number(await cell(record, column).locator(".pl-count").textContent());

test("a record is created three levels down, and the row above it follows", async ({ page }) => {
  await page.goto("/customers");
  await open(page.locator('tr[data-record]:has([data-column="projects"] .pl-count)').first(), "projects");
  await open(firstRow(list(page, "projects")), "issues");
  const issue = firstRow(list(page, "issues"));
  const before = await count(issue, "comments");
  await open(issue, "comments");

  const comments = list(page, "comments");
  await action(comments, "new").click();
  await expect(input(comments, "issue_id")).toHaveCount(0);
  await input(comments, "body").fill("From the depths");
  await action(comments, "save").click();

  await expect(cell(firstRow(comments), "body")).toHaveText("From the depths");
  await expect(cell(issue, "comments")).toHaveText(String(before + 1));
  await expect(total(comments)).toHaveAttribute("data-total", String(before + 1));
  await expect(page).toHaveURL("/customers");
});

test("several lists are open at once, each with its own search", async ({ page }) => {
  await page.goto("/projects");
  const project = row(page, 1).first();
  await action(project, "plan").click();
  const versions = list(page, "versions");
  const issues = list(page, "issues");
  await action(versions, "new").click();
  await input(versions, "name").fill("9.9");

  await issues.getByRole("searchbox").fill("no such words");
  await issues.getByRole("searchbox").press("Enter");
  await expect(total(issues)).toHaveAttribute("data-total", "0");
  await expect(input(versions, "name")).toHaveValue("9.9");
  await expect(page).toHaveURL("/projects");

  page.once("dialog", (dialog) => dialog.accept());
  await action(versions, "close").click();
  await expect(issues).toHaveCount(0);
  await expect(action(project, "plan")).toBeFocused();
});

test("a tag is added and removed, and is not deleted", async ({ page }) => {
  await page.goto("/issues");
  const issue = row(page, 1).first();
  await open(issue, "tags");
  const tags = list(page, "tags");
  await action(tags, "add_existing").click();
  await panel(tags, "add_existing").getByRole("searchbox").fill("secu");
  await expect(action(tags, "add")).toHaveText(["security"]);
  await action(tags, "add").click();
  await expect(cell(issue, "tags")).toContainText("security");

  await action(firstRow(tags), "delete").click();
  await panel(tags, "delete").getByRole("button", { name: "Remove" }).click();
  await expect(flash(page)).toContainText("Removed “security”");
  await expect(cell(issue, "tags")).not.toContainText("security");
  await page.goto("/tags?q=security");
  await expect(total(page)).toHaveAttribute("data-total", "1");
});

test("a singular association is edited from its cell", async ({ page }) => {
  await page.goto("/issues");
  await open(row(page, 1), "assignee_id");
  await input(page, "name").fill("Renamed");
  await action(page, "save").click();
  await expect(cell(row(page, 1), "assignee_id")).toHaveText("Renamed");
  await expect(page.locator(".pl-panel-row")).toHaveCount(0);
});

test("the lines on an invoice's show panel are a whole scaffold", async ({ page }) => {
  await page.goto("/invoices");
  await action(firstRow(page), "show").click();
  const lines = list(page, "invoice_lines");
  await action(firstRow(lines), "edit").click();
  await input(lines, "quantity").fill("7");
  await action(lines, "save").click();
  await expect(cell(firstRow(lines), "quantity")).toHaveText("7");
  await expect(panel(page, "show")).toBeVisible();
});

test.describe("with JavaScript off", () => {
  test.use({ javaScriptEnabled: false });

  test("a nested list is a page of its own", async ({ page }) => {
    await page.goto("/issues");
    await open(row(page, 1), "tags");
    await action(page, "add_existing").click();
    await page.getByRole("button", { name: "security" }).click();
    await expect(flash(page)).toContainText("Added “security”");
    await page.locator(".pl-breadcrumbs").getByRole("link", { name: "Issues" }).click();
    await expect(cell(row(page, 1), "tags")).toContainText("security");
  });
});

test.describe("in a host's own page", () => {
  test.use({ program: "examples/embedded" });

  test("two embeds of one scaffold leave each other alone", async ({ page }) => {
    await page.goto("/");
    await page.waitForFunction(() => "htmx" in window);
    const toPack = page.locator("#open");
    const shipped = page.locator("#shipped");
    await action(shipped, "new").click();
    await input(shipped, "title").fill("Moss");
    await toPack.getByRole("link", { name: "Title" }).click();
    await expect(cell(toPack.locator("tbody"), "title")).toHaveText(["Window boxes", "Basil"]);

    await action(shipped, "save").click();
    await expect(flash(page)).toContainText("Created “Moss”");
    await expect(total(shipped)).toHaveAttribute("data-total", "2");
    await expect(total(toPack)).toHaveAttribute("data-total", "2");
    await expect(page).toHaveURL("/customers/1");
  });
});
