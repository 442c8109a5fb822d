// Action links, cells that are edited in place, marks and shortcuts.
import {
  action,
  cell,
  clickAndDownload,
  expect,
  field,
  flash,
  input,
  mark,
  panel,
  row,
  test,
  total,
} from "./support.js";

const marked = (page) => page.locator("[data-marked]");

test("a link runs once on a double click, and is then disabled", async ({ page }) => {
  await page.goto("/invoices");
  const posts = [];
  page.on("request", (request) => request.method() === "POST" && posts.push(request));
  await action(row(page, 170), "pay").dblclick({ delay: 150 });
  await expect(cell(row(page, 170), "status")).toHaveText("paid");
  await expect(action(row(page, 170), "pay")).toHaveAttribute("aria-disabled", "true");
  expect(posts).toHaveLength(1);

  await action(row(page, 180), "menu").click();
  await action(row(page, 180), "void").click();
  await expect(panel(page, "void")).toContainText("Void INV-1180?");
  await page.keyboard.press("Enter");
  await expect(cell(row(page, 180), "status")).toHaveText("void");
  await expect(panel(page, "void")).toHaveCount(0);
});

test("a prompt opens in a dialog, and a link's form is validated", async ({ page }) => {
  await page.goto("/issues?scope=open");
  const first = page.locator("tr[data-record]").first();
  const comments = Number(await cell(first, "comments").textContent());
  await action(first, "menu").click();
  await action(first, "comment").click();
  await expect(page.getByRole("dialog")).toBeVisible();
  await page.keyboard.type("Seen it too");
  await page.keyboard.press("Enter");
  await expect(cell(first, "comments")).toHaveText(String(comments + 1));
  await expect(page.locator("dialog")).toHaveCount(0);

  await action(first, "resolve").click();
  await action(page, "save").click();
  await expect(field(page, "resolution")).toContainText("required");
  await input(page, "resolution").selectOption("fixed");
  await action(page, "save").click();
  await expect(cell(first, "status")).toHaveText("closed");
});

test("links toggle, open lists and open windows", async ({ page, context }) => {
  await page.goto("/issues");
  await action(page, "unowned").click();
  await expect(page.locator("[data-chip]")).toHaveText("Assignee is empty");
  await page.getByRole("button", { name: "No assignee", pressed: true }).click();
  await expect(page.locator("[data-chip]")).toHaveCount(0);

  await page.goto("/customers");
  const subscribe = action(row(page, 1), "subscribe");
  const was = await subscribe.getAttribute("aria-pressed");
  await subscribe.click();
  await expect(subscribe).not.toHaveAttribute("aria-pressed", was);
  await expect(subscribe).toBeFocused();
  const [opened] = await Promise.all([context.waitForEvent("page"), action(row(page, 1), "print").click()]);
  await expect(opened).toHaveURL(/customers\/1$/);
  await action(row(page, 1), "unpaid").click();
  await expect(page.locator("[data-chip]")).toHaveText(/Customer is \w/);
});

test("each panel opens at the position that its link sets", async ({ page }) => {
  await page.goto("/products");
  await action(row(page, 2), "show").click();
  await expect(page.locator('.pl-panel-row + [data-record="2"]')).toBeVisible();
  await action(row(page, 2), "edit").click();
  await expect(row(page, 2)).toBeHidden();
  await expect(panel(page, "show")).toBeVisible();
  await page.keyboard.press("Escape");
  await expect(action(row(page, 2), "edit")).toBeFocused();

  await action(page, "new").click();
  await expect(input(page.getByRole("dialog"), "unit")).toHaveValue("item");
  await action(page.getByRole("dialog"), "cancel").click();
  await expect(action(page, "new")).toBeFocused();

  await action(page, "raise").click();
  await expect(panel(page, "raise")).toContainText("9 records");
  await input(page, "percent").fill("10");
  await action(page, "save").click();
  await expect(flash(page)).toContainText("Raised 9 prices by 10");
  await expect(cell(row(page, 6), "price")).toHaveText("54.89");
  await expect(panel(page, "raise")).toHaveCount(0);
});

test("cells are edited with the keyboard", async ({ page }) => {
  await page.goto("/products");
  await cell(row(page, 1), "name").click();
  await input(page, "name").fill("Coding");
  await page.keyboard.press("Tab");
  await expect(input(row(page, 1), "price")).toBeFocused();
  await page.keyboard.type("lots");
  await page.keyboard.press("Enter");
  await expect(field(page, "price")).toContainText("Enter a number");
  await expect(input(page, "price")).toHaveValue("lots");
  await input(page, "price").fill("104");
  await page.keyboard.press("Enter");
  await expect(cell(row(page, 1), "price")).toHaveText("104.00");
  await expect(page.locator("[data-calculation]")).toHaveText("305.9333");

  await page.keyboard.press("Enter");
  await input(page, "price").fill("1");
  await page.keyboard.press("Escape");
  await expect(action(cell(row(page, 1), "price"), "edit_cell")).toBeFocused();
  await page.reload();
  await expect(cell(row(page, 1), "name")).toHaveText("Coding");
  await expect(cell(row(page, 1), "price")).toHaveText("104.00");
});

test("a checkbox toggles at once", async ({ page }) => {
  await page.goto("/people");
  await action(row(page, 1), "toggle").uncheck();
  await expect(flash(page)).toContainText("Saved");
  await page.reload();
  await expect(action(row(page, 1), "toggle")).not.toBeChecked();
});

test("marks span a range and pages, in one tab, and are edited together", async ({ page, context }) => {
  await page.goto("/issues");
  await mark(page, 2).click();
  await mark(page, 5).click({ modifiers: ["Shift"] });
  await page.getByRole("link", { name: "Next page" }).click();
  await mark(page, 30).click();
  await expect(marked(page)).toHaveText("5 marked");
  const other = await context.newPage();
  await other.goto("/issues");
  await expect(marked(other)).toBeHidden();

  await action(page, "bulk_edit").click();
  await page.locator('[name="operation[due_on]"]').selectOption("set");
  await input(page, "due_on").fill("2031-01-31");
  await page.getByRole("button", { name: "Edit 5 records" }).click();
  await expect(cell(row(page, 30), "due_on")).toHaveText("2031-01-31");
  await expect(marked(page)).toBeHidden();

  await page.goto("/issues?f[due_on][on]=2031-01-31&per_page=2");
  await action(page, "mark_page").click();
  await page.getByLabel("All that match").check();
  await mark(page, 2).click();
  await action(page, "bulk_delete").click();
  await page.getByRole("button", { name: "Delete 4 records" }).click();
  await expect(total(page)).toHaveAttribute("data-total", "1");
});

test("a slow response shows its progress", async ({ page }) => {
  await page.addInitScript(() => {
    const plain = window.fetch;
    // Send a progress report, and hold back the real response until the test releases it.
    window.fetch = async (url, request) => {
      const response = await plain(url, request);
      if (!request.headers["Putlog-Progress"]) return response;
      const start = async (stream) => {
        stream.enqueue(new TextEncoder().encode("<!--1/4--><!--3/4-->"));
        await new Promise((resolve) => Object.assign(window, { finish: resolve }));
        stream.enqueue(await response.bytes());
        stream.close();
      };
      return new Response(new ReadableStream({ start }));
    };
  });
  await page.goto("/invoices");
  await action(row(page, 170), "pay").click();
  await expect(page.getByRole("progressbar")).toHaveJSProperty("position", 0.75);
  await page.evaluate(() => window.finish());
  await expect(flash(page)).toContainText("Mark paid");
});

test("the keyboard moves, marks, edits, searches and jumps", async ({ page }) => {
  await page.goto("/customers");
  for (const key of "jjjkx") await page.keyboard.press(key);
  await expect(mark(page, 2)).toBeChecked();
  await page.keyboard.press("e");
  await expect(input(page, "name")).toBeFocused();
  await page.keyboard.press("Escape");
  await page.keyboard.press("?");
  await expect(page.getByRole("dialog", { name: "Keyboard shortcuts" })).toBeVisible();
  await page.keyboard.press("Escape");
  await page.keyboard.press("/");
  await page.keyboard.type("jk");
  await expect(page.locator('[name="q"]').first()).toHaveValue("jk");
  await page.keyboard.press("Control+k");
  await page.keyboard.type("prod\n");
  await expect(page).toHaveURL(/products$/);
});

test.describe("with JavaScript off", () => {
  test.use({ javaScriptEnabled: false });

  test("a link asks first, and marks and cells still work", async ({ page }) => {
    await page.goto("/invoices");
    await action(row(page, 170), "pay").click();
    await action(page, "save").click();
    await expect(cell(row(page, 170), "status")).toHaveText("paid");
    await mark(page, 169).check();
    await action(page.locator("[data-marks]"), "void").click();
    await action(page, "save").click();
    await expect(cell(row(page, 169), "status")).toHaveText("void");

    await page.goto("/products");
    await action(cell(row(page, 1), "price"), "edit_cell").click();
    await input(page, "price").fill("7");
    await page.keyboard.press("Enter");
    await expect(cell(row(page, 1), "price")).toHaveText("7.00");
  });
});

test.describe("handlers in Rust", () => {
  test.use({ program: "examples/actions", command: "" });

  test("a form, a fragment, a download and a redirect", async ({ page }) => {
    await page.goto("/invoices?q=A-");
    await action(row(page, 1), "email").click();
    await input(page, "to").fill("ann@example.com");
    await action(page, "save").click();
    await expect(flash(page)).toHaveText("Sent to ann@example.com.");

    await action(row(page, 1), "summary").click();
    await expect(panel(page, "summary")).toContainText("on its way");
    await Promise.all([page.waitForResponse(/1\/row/), action(page, "cancel").click()]);

    expect(await clickAndDownload(page, action(page, "statement"))).toEqual([
      "statement.txt",
      "A-1\t120\nA-2\t75.5\n",
    ]);
    await action(page, "outbox").click();
    await expect(cell(row(page, 1), "recipient")).toHaveText("ann@example.com");
  });
});
