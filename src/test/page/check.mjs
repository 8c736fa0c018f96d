// Does each job of the page in Chromium: check.mjs ADDRESS TOKEN CHROMIUM. PageIT runs the pipe, and does what is printed as "please ...".
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { chromium } from "playwright-core";

const [address, token, executablePath] = process.argv.slice(2);
const HOSTILE = "=1+1 <img src=x onerror=alert(1)>";
const answers = createInterface({ input: process.stdin })[Symbol.asyncIterator]();
const please = async (what) => {
  console.log(`please ${what}`);
  await answers.next();
};

const browser = await chromium.launch({ executablePath, args: ["--disable-quic", "--disable-component-update", "--disable-sync"] });
const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, permissions: ["clipboard-read", "clipboard-write"] });
context.setDefaultTimeout(90000);
const faults = [];
context.on("request", (request) => request.url().startsWith(address) || request.url().startsWith("blob:") || faults.push(request.url()));
context.on("weberror", (error) => faults.push(String(error.error())));
context.on("console", (message) => /Content Security|Trusted/.test(message.text()) && faults.push(message.text()));
const page = await context.newPage();
const button = (name) => page.getByRole("button", { name, exact: true });
const answer = async (text) => {
  await page.locator("#answer").fill(text);
  await page.keyboard.press("Enter");
};
const heading = (text) => page.getByRole("heading", { level: 1, name: text });
const search = async (text) => {
  await page.getByRole("searchbox").fill(text);
  await page.keyboard.press("Enter");
  await page.getByRole("heading", { name: `with “${text}”` }).waitFor();
};

// The token, and an empty pipe.
await page.goto(address);
await answer("not the token");
await page.getByText("That is not the token.").waitFor();
await answer(token);
await heading("No subjects yet").waitFor();
await please("send the first tickets");

// From themes to subjects to texts, by keyboard.
await page.locator("summary").first().focus();
assert.match(await page.locator("#state").textContent(), /Live|Catching up/);
await page.keyboard.press("Enter");
await page.locator("details[open] a").first().waitFor();
await page.keyboard.press("Tab");
await page.keyboard.press("Enter");
await page.locator(".tickets li").first().waitFor();
assert.ok((await page.locator(".bars.large rect").count()) > 5, "arrivals over time");
const typical = await page.locator(".tickets").textContent();
for (const order of ["Newest", "Least sure"]) {
  await page.getByRole("link", { name: order }).click();
  await page.locator("[aria-current]", { hasText: order }).waitFor();
  assert.notEqual(await page.locator(".tickets").textContent(), typical);
}

// A name, a link for a colleague, a second subject under the same name, and its undoing.
await search("charged twice");
await page.locator(".tickets a").first().click();
await button("Name it").click();
await answer(HOSTILE);
await heading(HOSTILE).waitFor();
await button("Copy link").click();
const colleague = await context.newPage();
await colleague.goto(await page.evaluate(() => navigator.clipboard.readText()));
await colleague.getByRole("heading", { level: 1, name: HOSTILE }).waitFor();
await colleague.close();
await search("invoice");
await page.locator(".tickets a").first().click();
await button("Name it").click();
await answer(HOSTILE);
await page.getByText(/clusters \d+, \d+/).waitFor();
await button("Undo").click();
await button("Name it").waitFor();

// A correction shows in a later search, and can be taken back then.
await search("hostile-1");
assert.equal(await page.locator(".tickets .text").textContent(), HOSTILE);
await page.getByRole("button", { name: "Correct hostile-1" }).click();
await answer("Odd ones");
await page.getByText("moved to “Odd ones”", { exact: false }).first().waitFor();
await please("check that hostile-1 is named Odd ones");
await page.waitForTimeout(1000);
await page.reload();
await button("Undo correction").click();
await page.getByText("back with its cluster").waitFor();
await please("check that hostile-1 is not named Odd ones");

// Where a sentence would go.
await page.getByRole("link", { name: "All subjects" }).click();
await page.getByLabel("A sentence to try").fill("You charged me twice for one order");
await button("Try").click();
await page.locator(".verdict a", { hasText: HOSTILE }).waitFor();

// News comes by itself, and what is being read stays where it is.
await page.locator("summary").first().click();
const reading = page.locator("details[open] a").first();
await reading.focus();
const place = async () => [await reading.getAttribute("href"), await reading.boundingBox()];
const before = await place();
await please("send a new subject and a spike");
await page.locator(".new a", { hasText: /app/i }).first().waitFor();
await page.locator(".spiking a", { hasText: HOSTILE }).waitFor();
await page.locator(".feed li", { hasText: "A new subject" }).first().waitFor();
await page.locator(".feed li", { hasText: `${HOSTILE} spiked` }).waitFor();
assert.deepEqual(await place(), before);

const [download] = await Promise.all([page.waitForEvent("download"), button("Download CSV").click()]);
const table = readFileSync(await download.path(), "utf8");
assert.match(table, /^\uFEFFid,cluster,name,words,theme,confidence,time,text\n/);
assert.ok(table.includes(`,'${HOSTILE}`) && !table.includes(`,${HOSTILE}`), "no cell is a formula");

await page.setViewportSize({ width: 360, height: 700 });
for (const view of ["#/", "#/subject/0", "#/search/parcel"]) {
  await page.goto(address + view);
  await page.locator(view === "#/" ? ".largest a" : ".tickets li").first().waitFor();
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${view} fits a phone`);
}
assert.equal(await page.locator("main img").count(), 0);

await please("stop the page");
await page.locator("#state", { hasText: "Cut off" }).waitFor();
assert.deepEqual(faults, []);
await browser.close();
console.log("all done");
process.exit(0);
