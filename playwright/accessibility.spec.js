// What axe finds, what a phone can reach, and work by keyboard alone.
import AxeBuilder from "@axe-core/playwright";
import { SCREENS } from "./screens.js";
import { action, cell, expect, flash, input, mark, panel, test } from "./support.js";

async function violations(page) {
  // It would fetch the stylesheets to read them, which the CSP is there to refuse.
  const found = await new AxeBuilder({ page }).options({ preload: false }).setLegacyMode().analyze();
  return found.violations.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
}

/** The controls that no scrolling brings under a finger, and whether the page itself is too wide. */
function outOfReach() {
  const layer = document.querySelector("dialog[open], :popover-open, .pl-cell-editor") ?? document.body;
  const controls = layer.querySelectorAll("a[href], button, input, select, textarea, summary");
  const isCovered = (control) => {
    control.scrollIntoView({ block: "center", inline: "center", behavior: "instant" });
    const { left, top, width, height } = control.getClientRects()[0];
    const hit = document.elementFromPoint(left + width / 2, top + height / 2);
    return !control.contains(hit) && !hit?.contains(control) && !hit?.closest("[data-flash]");
  };
  const isShown = (control) =>
    control.checkVisibility({ visibilityProperty: true }) &&
    !control.matches(".pl-skip, .ace_text-input, .pl-unseen");
  const covered = [...controls].filter(isShown).filter(isCovered);
  const isWide = document.documentElement.scrollWidth > innerWidth;
  return [
    ...covered.slice(0, 2).map((control) => control.outerHTML),
    ...(isWide ? ["the page is too wide"] : []),
  ];
}

test.describe("every kind of screen", () => {
  test.use({ command: "demo", reducedMotion: "reduce" });

  /** What `check` finds on each screen. One server serves them all, in their order. */
  async function findings(page, link, check) {
    test.setTimeout(600_000);
    const found = [];
    await page.goto(link);
    for (const [name, [url, prepare]] of Object.entries(SCREENS)) {
      await page.goto(url);
      await prepare?.(page);
      found.push(...(await check()).map((finding) => `${name}: ${finding}`));
    }
    return found;
  }

  for (const colorScheme of ["light", "dark"]) {
    test(`axe finds no violation in ${colorScheme}`, async ({ page, server }) => {
      await page.emulateMedia({ colorScheme });
      expect(await findings(page, server.link, () => violations(page))).toEqual([]);
    });
  }

  test("nothing is out of reach at 375 px", async ({ page, server }) => {
    await page.setViewportSize({ width: 375, height: 700 });
    expect(await findings(page, server.link, () => page.evaluate(outOfReach))).toEqual([]);
  });
});

/** Presses Tab until it comes to a control, and then presses a key there. */
async function reach(page, control, key = "Enter") {
  await control.waitFor();
  for (let tabs = 0; !(await control.evaluate((own) => own === document.activeElement)); tabs++) {
    expect(tabs).toBeLessThan(150);
    await page.keyboard.press("Tab");
  }
  await page.keyboard.press(key);
}

test("a record is found, added, changed, deleted and brought back by keyboard alone", async ({ page }) => {
  test.slow();
  const status = page.locator("#pl-status");
  await page.goto("/tags");
  await reach(page, action(page, "new"));
  await expect(input(page, "name")).toBeFocused();
  await page.keyboard.type("keyed\n");
  await expect(flash(page)).toHaveText("Created “keyed”.");

  await page.keyboard.type("/keyed");
  await expect(status).toHaveText("Tags, 1 record");
  const found = page.locator("tr[data-record]");
  await reach(page, action(found, "edit"));
  await expect(input(page, "name")).toBeFocused();
  await page.keyboard.press("Escape");
  await expect(action(found, "edit")).toBeFocused();
  await page.keyboard.press("Enter");
  await expect(input(page, "name")).toBeFocused();
  await page.keyboard.press("End");
  await page.keyboard.type(" in\n");
  await expect(cell(found, "name")).toHaveText("keyed in");

  await reach(page, action(found, "delete"));
  await reach(page, panel(page, "delete").getByRole("button", { name: "Delete" }));
  await expect(found).toHaveCount(0);
  await expect(page.locator(".pl-title")).toBeFocused();
  await reach(page, action(page, "undo"));
  await expect(found).toHaveCount(1);
});

test("a sort and a page are announced, and leave the focus on their link", async ({ page }) => {
  await page.goto("/invoices?per_page=2");
  const [heading, next] = [
    cell(page.locator("thead"), "number").getByRole("link"),
    page.locator("[rel=next]"),
  ];
  await reach(page, heading);
  await expect(page.locator("#pl-status")).toHaveText(/^Invoices, \d+ records, Page 1$/);
  await expect(heading).toBeFocused();
  await reach(page, next);
  await expect(page.locator("#pl-status")).toContainText("Page 2");
  await expect(next).toBeFocused();
});

test("each of a list's panels takes the focus, and gives it back on Escape", async ({ page }) => {
  test.slow();
  await page.goto("/tags");
  for (const name of ["filter", "columns", "group", "views", "export", "import"]) {
    await reach(page, action(page, name));
    await expect(page.locator("[data-panel]:focus-within")).toBeVisible();
    await page.keyboard.press("Escape");
    await expect(action(page, name)).toBeFocused();
  }
  await reach(page, mark(page, 1), "Space");
  await reach(page, action(page, "bulk_edit"));
  await expect(page.locator("[data-panel]:focus-within")).toBeVisible();
});
