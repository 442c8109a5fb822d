// What axe finds, and what a phone can reach.
import AxeBuilder from "@axe-core/playwright";
import { SCREENS } from "./screens.js";
import { expect, test } from "./support.js";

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
