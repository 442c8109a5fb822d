// Searching as the user types.
import { action, expect, input, test, total } from "./support.js";

test("the list follows the typing, which loses no letter and takes one step in the history", async ({
  page,
}) => {
  await page.goto("/customers");
  const box = page.getByRole("searchbox", { name: "Search", exact: true });
  const all = await total(page).textContent();
  await action(page, "new").click();
  await input(page, "name").fill("Unsaved");
  await box.pressSequentially("alder books", { delay: 310 });
  await expect(total(page)).toHaveAttribute("data-total", "1");
  await expect(page).toHaveURL(/q=alder(\+|%20)books/);
  await expect(box).toBeFocused();
  await expect(input(page, "name")).toHaveValue("Unsaved");

  await action(page, "cancel").click();
  await action(page, "show").click();
  await expect(page.locator('[data-panel="show"] h2')).toHaveText("Alder Books");
  await page.goBack();
  await expect(total(page)).toHaveText(all);
});
