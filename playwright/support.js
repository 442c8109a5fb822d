// Gives each test a server of its own, and fails it on any error in the browser's console or any CSP violation.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { test as base, expect } from "@playwright/test";
import sqlite from "node-sqlite3-wasm";

const TARGET = process.env.CARGO_TARGET_DIR ?? join(import.meta.dirname, "../target");

/** Console errors to ignore. The browser logs each failed request, and tests cause those on purpose. */
const IGNORED_ERRORS =
  /Failed to load resource: (the server responded with a status of (4\d\d|502)|net::ERR_(FAILED|INTERNET_DISCONNECTED))|Failed to fetch/;

export const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  folder: async ({}, use) => {
    const folder = mkdtempSync(join(tmpdir(), "putlog-"));
    await use(folder);
    rmSync(folder, { recursive: true });
  },

  /** The program to start, in the build folder, and its arguments. */
  program: ["putlog", { option: true }],
  command: ["demo --no-auth", { option: true }],

  server: async ({ folder, program, command }, use) => {
    const flags = [...command.split(" "), "--listen", "127.0.0.1:0"];
    const child = spawn(join(TARGET, "debug", program), flags, {
      cwd: folder,
      env: { ...process.env, LISTEN: "127.0.0.1:0" },
      stdio: ["ignore", "pipe", "inherit"],
    });
    const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
    const waitForOutput = async (pattern) => {
      const { value, done } = await lines.next();
      if (done) throw new Error(`putlog stopped before it printed ${pattern}`);
      return value.match(pattern)?.[1] ?? waitForOutput(pattern);
    };
    await use({ link: await waitForOutput(/(http:\S+)/), waitForOutput });
    child.kill();
    await once(child, "exit");
  },

  baseURL: ({ server }, use) => use(new URL(server.link).origin),

  // Errors are collected on the context, so that those of a second tab count too.
  context: async ({ context }, use) => {
    const errors = [];
    context.on("weberror", (error) => errors.push(error.error().message));
    context.on("console", (message) => {
      if (message.type() === "error" && !IGNORED_ERRORS.test(message.text())) errors.push(message.text());
    });
    await context.addInitScript(() =>
      document.addEventListener("securitypolicyviolation", (event) =>
        console.error(`The CSP refused ${event.blockedURI} (${event.violatedDirective})`),
      ),
    );
    await use(context);
    expect(errors).toEqual([]);
  },
});

/** Returns a `test` whose server runs on a SQLite file that `sql` sets up, in place of the demo. */
export function testWithDatabase(sql, settings = "") {
  return test.extend({
    command: "serve served.sqlite --no-auth",
    folder: ({ folder }, use) => {
      const database = new sqlite.Database(join(folder, "served.sqlite"));
      database.exec(sql);
      database.close();
      writeFileSync(join(folder, "putlog.toml"), settings);
      return use(folder);
    },
  });
}

export { expect };

export const row = (parent, key) => parent.locator(`tr[data-record="${key}"]`);
export const action = (parent, name) => parent.locator(`[data-action="${name}"]`);
export const cell = (parent, column) => parent.locator(`[data-column="${column}"]`);
export const panel = (parent, name) => parent.locator(`[data-panel="${name}"]`);
export const field = (parent, column) => parent.locator(`[data-field="${column}"]`);
export const input = (parent, column) => parent.locator(`[name="record[${column}]"]:not([type=hidden])`);
export const mark = (parent, key) => row(parent, key).locator('[name="mark"]');
export const total = (parent) => parent.locator("[data-total]");
export const flash = (page) => page.locator("[data-flash] p");

/** Holds back every field refresh, and returns a function that releases them. */
export async function holdRefreshes(page) {
  let release;
  const released = new Promise((resolve) => {
    release = resolve;
  });
  await page.route("**/fields/**", (route) => released.then(() => route.continue()));
  return release;
}

/** Clicks `button`, and returns the name and the text of the file that is downloaded. */
export async function clickAndDownload(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), button.click()]);
  return [download.suggestedFilename(), readFileSync(await download.path(), "utf8")];
}
