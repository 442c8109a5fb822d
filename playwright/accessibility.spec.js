// Checks every screen with axe, and that its controls can be reached on a phone.
import AxeBuilder from "@axe-core/playwright";
import { SCREENS } from "./screens.js";
import { expect, test } from "./support.js";

async function violations(page) {
  // By default axe fetches the stylesheets to read them, which the CSP refuses.
  const found = await new AxeBuilder({ page }).options({ preload: false }).setLegacyMode().analyze();
  return found.violations.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
}

/** Runs in the page. Reports controls that stay covered after scrolling, and a page that is too wide. */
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

  /** Runs `check` on each screen in order, on one server, and returns what it reports. */
  async function checkEachScreen(page, link, check) {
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
      expect(await checkEachScreen(page, server.link, () => violations(page))).toEqual([]);
    });
  }

  test("nothing is out of reach at 375 px", async ({ page, server }) => {
    await page.setViewportSize({ width: 375, height: 700 });
    expect(await checkEachScreen(page, server.link, () => page.evaluate(outOfReach))).toEqual([]);
  });
});
