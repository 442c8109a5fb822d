// The scripts must not depend on table markup. These tests draw a list as cards, by overriding its partials.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { action, cell, expect, input, panel, testWithDatabase } from "./support.js";

const SCHEMA = `CREATE TABLE note (id INTEGER PRIMARY KEY, title text NOT NULL);
  CREATE TABLE remark (id INTEGER PRIMARY KEY, note_id integer REFERENCES note, body text);
  INSERT INTO note VALUES (1, 'First'), (2, 'Second'), (3, 'Third');`;

const SETTINGS = `templates = "templates"
  scaffolds.note.list.columns = ["title", "remark"]
  scaffolds.note.columns.title.inplace_edit = true`;

const CARD_PARTIALS = {
  "displays/table.html": `<div id="{{ scaffold.id }}-rows">
      {% for record in list.records %}{% include scaffold.display.record_template %}{% endfor %}
    </div>
    {% include scaffold.display.calculations_template %}`,
  "record.html": `<article id="{{ record.id }}" data-record="{{ record.key }}" data-url="{{ record.url }}">
      <input type="checkbox" name="mark" value="{{ record.key }}" form="{{ scaffold.id }}-marks">
      {% for cell in record.cells %}{% include scaffold.display.cell_template %}{% endfor %}
      {% include "list/actions.html" %}
    </article>`,
  "cell.html": `<div id="{{ cell.id }}" data-column="{{ cell.column }}" {{ "data-editable" if cell.editor }}>
      {% include cell.template %}
      {% if cell.editor %}
      <a data-action="edit_cell" href="{{ cell.editor.url }}" hx-get="{{ cell.editor.url }}"
         hx-target="closest [data-editable]" hx-swap="beforeend">Change</a>
      {% endif %}
    </div>`,
  "calculations.html": `<div id="{{ scaffold.id }}-calculations"></div>`,
};

const test = testWithDatabase(SCHEMA, SETTINGS).extend({
  folder: ({ folder }, use) => {
    const partials = join(folder, "templates/scaffolds/note/list");
    mkdirSync(join(partials, "displays"), { recursive: true });
    for (const [name, source] of Object.entries(CARD_PARTIALS)) writeFileSync(join(partials, name), source);
    return use(folder);
  },
});

const card = (page, key) => page.locator(`article[data-record="${key}"]`);

test.beforeEach(({ page }) => page.goto("/note"));

test("a card's form opens after it, and saving redraws the card", async ({ page }) => {
  await action(card(page, 2), "edit").click();
  await expect(panel(page.locator('article[data-record="2"] + div'), "edit")).toBeVisible();
  await input(page, "title").fill("Changed");
  await action(page, "save").click();
  await expect(cell(card(page, 2), "title")).toContainText("Changed");
  await expect(panel(page, "edit")).toHaveCount(0);
  await expect(action(card(page, 2), "edit")).toBeFocused();
});

test("cards are walked with the keyboard, and their marks last through a reload", async ({ page }) => {
  for (const key of ["j", "j", "x"]) await page.keyboard.press(key);
  await expect(page.locator("[data-marked]")).toHaveAttribute("data-marked", "1");
  await page.reload();
  await expect(card(page, 2).locator('[name="mark"]')).toBeChecked();
});

test("Tab saves a card's value in place, and opens the next card's", async ({ page }) => {
  await action(card(page, 1), "edit_cell").click();
  await input(card(page, 1), "title").fill("Changed");
  await page.keyboard.press("Tab");
  await expect(input(card(page, 2), "title")).toBeFocused();
  await expect(cell(card(page, 1), "title")).toContainText("Changed");
});

test("a card is reloaded after a record is added beneath it", async ({ page }) => {
  await cell(card(page, 3), "remark").locator("a").click();
  await action(page.locator('[data-scaffold="remark"]'), "new").click();
  await input(page, "body").fill("Nested");
  await action(page, "save").click();
  await expect(cell(card(page, 3), "remark")).toContainText("Nested");
});
