// Lists each kind of screen in the demo, and how to open it, for the accessibility checks.
import { action, cell, expect, input, mark, row } from "./support.js";

const FILE = {
  name: "prices.csv",
  mimeType: "text/csv",
  buffer: Buffer.from("Name,Price\nAudit,1\nAdvice,free\n"),
};

/** Clicks `link`, and waits until `result` is visible. */
async function open(link, result) {
  await link.click();
  await expect(result.first()).toBeVisible();
}

const toolPanel = (name) => ["/tags", (page) => open(action(page, name), page.locator("[data-panel]"))];
const rowPanel = (url, name) => [
  url,
  (page) => open(action(row(page, 1), name), page.locator("[data-panel]")),
];

/** Maps each screen's name to its URL and, optionally, a function that opens it from there. */
export const SCREENS = {
  home: ["/"],
  "a list with filters, views and cells to edit": ["/issues?per_page=4&f[id][gt]=1"],
  "a list with calculations": ["/invoices?per_page=4"],
  "an empty list": ["/tags?q=nothing"],
  "a view": ["/open_issues_by_project"],
  "a dashboard with a chart": ["/-/dashboards/today"],
  "a nested list": [
    "/projects",
    (page) => open(action(row(page, 1), "plan"), page.locator("tr .pl-scaffold")),
  ],
  "a record's page": ["/invoices/1"],
  "a record's panel": rowPanel("/tags", "show"),
  "a form with tabs, tags, files and rich text": [
    "/issues/1/edit",
    (page) => page.locator("trix-editor").waitFor(),
  ],
  "a form with a code editor": ["/customers/1/edit", (page) => page.locator(".ace_editor").waitFor()],
  "a subform": ["/invoices/1/edit"],
  "a form with errors": [
    "/tags",
    async (page) => {
      await open(action(row(page, 1), "edit"), input(page, "name"));
      await input(page, "name").fill(" ");
      await open(action(page, "save"), page.locator("[data-error]"));
    },
  ],
  "a form in a dialog": ["/products", (page) => open(action(page, "new"), page.getByRole("dialog"))],
  "a cell's editor": [
    "/products",
    (page) => open(action(cell(row(page, 1), "price"), "edit_cell"), input(page, "price")),
  ],
  "a menu of links": [
    "/invoices?per_page=2",
    (page) => open(action(page, "menu").first(), page.locator(".pl-links")),
  ],
  "an action's question": ["/products", (page) => open(action(page, "raise"), input(page, "percent"))],
  "a delete's question": rowPanel("/tags", "delete"),
  "a bulk edit": [
    "/products",
    async (page) => {
      await mark(page, 1).check();
      await open(action(page, "bulk_edit"), page.locator("[data-panel]"));
    },
  ],
  "the filter builder": [
    "/tags?f[name][contains]=a",
    (page) => open(action(page, "filter"), page.locator("[data-panel]")),
  ],
  "the choice of columns": toolPanel("columns"),
  "the choice of groups": toolPanel("group"),
  "the saved views": toolPanel("views"),
  "an export": toolPanel("export"),
  "an import's preview": [
    "/products/-/import",
    async (page) => {
      await page.locator("[type=file]").setInputFiles(FILE);
      await open(action(page, "preview"), page.locator("[data-rejections]"));
    },
  ],
  "a message with Undo": [
    "/tags/2/edit",
    async (page) => {
      await input(page, "name").fill("defect");
      await open(action(page, "save"), action(page, "undo"));
    },
  ],
  "a record's history": ["/tags/2/history"],
  activity: ["/-/activity"],
  "the keyboard's shortcuts": ["/tags", (page) => page.keyboard.press("?")],
  users: ["/-/users"],
  "a user's form": ["/-/users/new"],
  "a change of password": ["/-/password"],
  "language and time": ["/-/preferences"],
  "an error": ["/nothing"],
  "the login": ["/-/logout", (page) => open(page.locator("main button"), page.locator("[type=password]"))],
};
