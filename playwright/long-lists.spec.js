// Lists whose count loads later or not at all, and the size of a list's assets.
import { action, expect, mark, row, testWithDatabase, total } from "./support.js";

const test = testWithDatabase(
  `CREATE TABLE item (id INTEGER PRIMARY KEY, name TEXT);
  WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 12010)
  INSERT INTO item SELECT i, 'Item ' || i FROM n`,
  'scaffolds.feed = { table = "item", list = { scroll = true, count = false } }',
);

test("the count loads after the rows, and adds the link to the last page", async ({ page }) => {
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

test("a list that scrolls adds rows as its end comes into view", async ({ page }) => {
  await page.goto("/feed");
  await expect(page.getByRole("link", { name: "Next page" })).toBeHidden();
  for (const last of [25, 50, 75]) {
    await row(page, last).hover();
    await page.mouse.wheel(0, 200);
    await expect(row(page, last + 25)).toBeAttached();
  }
  await expect(row(page, 1)).toHaveCount(1);
  await expect(page).toHaveURL("/feed");
  await action(page, "count").click();
  await expect(total(page)).toHaveAttribute("data-total", "12010");
});

test("on a phone, a list scrolls on from its far side, and a new page starts at its top", async ({
  page,
}) => {
  await page.setViewportSize({ width: 240, height: 600 });
  await page.goto("/feed");
  await page.locator(".pl-scroll").evaluate((box) => box.scrollTo(1000, 0));
  await page.evaluate(() => scrollTo(0, 5000));
  await expect(row(page, 50)).toBeAttached();

  await page.goto("/item");
  await expect(total(page)).toBeVisible();
  await page.getByRole("link", { name: "Next page" }).click();
  await expect(row(page, 26)).toBeInViewport();
});

test("all of a list that has not been counted can be marked, and cleared again", async ({ page }) => {
  await page.goto("/feed");
  await mark(page, 1).check();
  await page.getByLabel("All that match").check();
  await expect(page.locator("[data-marked]")).toHaveText(/^\d+\+ marked$/);
  await action(page, "unmark").click();
  await expect(mark(page, 1)).not.toBeChecked();
});

test("a newer search aborts the previous request", async ({ page }) => {
  await page.goto("/feed");
  const held = new Promise((resolve) => page.route("**/feed?q=old", resolve));
  await page.locator('[name="q"]').fill("old");
  await held;
  const aborted = page.waitForEvent("requestfailed");
  await page.locator('[name="q"]').fill("12005");
  expect((await aborted).url()).toContain("q=old");
  await expect(total(page)).toHaveAttribute("data-total", "1");
});

test("a list loads at most 60 KB of script and style, all cached for good", async ({ page }) => {
  const responses = [];
  page.on("response", (response) => {
    if (["script", "stylesheet"].includes(response.request().resourceType())) responses.push(response);
  });
  await page.goto("/item", { waitUntil: "networkidle" });
  let bytes = 0;
  for (const response of responses) {
    expect(response.url()).toMatch(/\/-\/static\/[0-9a-f]{12}\//);
    expect(response.headers()["cache-control"]).toContain("immutable");
    bytes += (await response.request().sizes()).responseBodySize;
  }
  test.info().annotations.push({ type: "bytes", description: String(bytes) });
  expect(bytes).toBeGreaterThan(10_000);
  expect(bytes).toBeLessThanOrEqual(60_000);
});
