// Checks known facts about the Chinook sample through the screens, on each engine and with no settings.

import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { copyFileSync, readFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { action, test as base, cell, expect, row, total } from "./support.js";

const { PUTLOG_SAMPLES, PUTLOG_TEST_ALL_ENGINES, PUTLOG_TEST_MYSQL, PUTLOG_TEST_POSTGRES } = process.env;

/** Each server's URL, and the command line of its own client for a URL. */
const SERVERS = {
  postgres: [
    PUTLOG_TEST_POSTGRES ?? `postgres://${userInfo().username}@127.0.0.1/postgres`,
    (url) => ["psql", "-q", url.href],
  ],
  mysql: [
    PUTLOG_TEST_MYSQL ?? "mysql://root@127.0.0.1",
    (url) => [
      "mariadb",
      `--host=${url.hostname}`,
      `--port=${url.port || 3306}`,
      `--user=${url.username}`,
      `--password=${url.password}`,
      "--default-character-set=utf8mb4",
      ...[url.pathname.slice(1)].filter(Boolean),
    ],
  ],
};

const test = base.extend({
  engine: ["sqlite", { option: true }],

  command: async ({ engine, folder }, use) => {
    test.skip(!PUTLOG_SAMPLES && !PUTLOG_TEST_ALL_ENGINES, "PUTLOG_SAMPLES is not set");
    expect(PUTLOG_SAMPLES, "PUTLOG_SAMPLES must be set").toBeTruthy();
    if (engine === "sqlite") {
      copyFileSync(join(PUTLOG_SAMPLES, "chinook/chinook.sqlite"), join(folder, "chinook.sqlite"));
      return use("serve chinook.sqlite --no-auth --read-only");
    }
    const [server, client] = SERVERS[engine];
    const run = (url, input) => {
      const [program, ...flags] = client(new URL(url));
      execFileSync(program, flags, { input });
    };
    const name = `putlog_test_${randomUUID().slice(0, 8)}`;
    try {
      run(server, `CREATE DATABASE ${name}`);
    } catch (error) {
      test.skip(!PUTLOG_TEST_ALL_ENGINES, `${engine} does not answer`);
      throw error;
    }
    const url = new URL(`/${name}`, server).href;
    run(url, readFileSync(join(PUTLOG_SAMPLES, `chinook/${engine}.sql`)));
    await use(`serve ${url} --no-auth --read-only`);
    run(server, `DROP DATABASE ${name}`);
  },
});

for (const engine of ["sqlite", "postgres", "mysql"]) {
  test.describe(engine, () => {
    test.use({ engine });
    const name = (word) => (engine === "postgres" ? word.replace(/(?<=.)[A-Z]/g, "_$&").toLowerCase() : word);

    test("Chinook gives its known answers", async ({ page }) => {
      test.slow();
      const expectTotal = (count, list = page) =>
        expect(total(list)).toHaveAttribute("data-total", String(count));
      /** Each rule is the labels of its columns, an operator, and what to type or pick. */
      const filter = async (table, ...rules) => {
        await page.goto(`/${name(table)}`);
        await action(page, "filter").click();
        for (const [index, [columns, operator, value]] of rules.entries()) {
          if (index > 0) await action(page, "add_rule").click();
          const rule = page.locator(`[data-rule="0.${index}"]`);
          const choose = async (select, label) => {
            await Promise.all([page.waitForResponse(/-\/filter/), select.selectOption({ label })]);
            await expect(page.locator(".htmx-request")).toHaveCount(0);
          };
          for (const [step, label] of columns.entries())
            await choose(rule.getByLabel("Column").nth(step), label);
          await choose(rule.getByLabel("Operator"), operator);
          if (value?.label) await rule.getByLabel("Value").selectOption(value);
          else if (value) await rule.getByLabel("Value").fill(value);
        }
        await action(page, "apply").click();
      };

      await page.goto(`/${name("Track")}`);
      await expectTotal(3503);
      for (const [text, count] of [
        ["love", 174],
        ["%", 2],
      ]) {
        await page.getByRole("searchbox", { name: "Search", exact: true }).fill(text);
        await expectTotal(count);
      }
      await filter("Track", [["Composer"], "is empty"]);
      await expectTotal(977);
      await filter("Track", [["Album", "Artist", "Name"], "is", "Iron Maiden"]);
      await expectTotal(213);
      await filter("Track", [["Genre"], "is", { label: "Rock" }], [["Milliseconds"], "is over", "600000"]);
      await expectTotal(38);

      for (const [table, key, association, count] of [
        ["Album", 1, "Track", 10],
        ["Playlist", 16, "Track", 15],
        ["Artist", 90, "Album", 21],
        ["Employee", 3, "Customer", 21],
        ["Employee", 2, "Employee", 3],
      ]) {
        await page.goto(`/${name(table)}?q=${key}`);
        await cell(row(page, key), name(association)).getByRole("link").click();
        await expectTotal(count, page.locator(".pl-panel-row"));
      }

      await page.goto(`/${name("Invoice")}`);
      const group = async (label) => {
        await action(page, "group").click();
        await page.getByLabel("Group by").selectOption({ label });
        await page.getByLabel("Work out").selectOption({ label: "Sum of Total" });
        await action(page, "apply").click();
      };
      await group("Invoice date (year)");
      await expect(page.locator("[data-calculation]")).toHaveText([
        "449.46",
        "481.45",
        "469.58",
        "477.53",
        "450.58",
        "2328.60",
      ]);
      await expectTotal(412);
      await group("Billing country");
      await page.getByRole("link", { name: "Germany" }).click();
      await expectTotal(28);
      await expect(page.locator("[data-calculation]")).toHaveText("156.48");
    });
  });
}
