// The page's size and speed, and screenshots of it at a desktop's size and a phone's.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { openSite, SITE } from "./site";

const RUNS = 5;
const SETTLING_MS = 3000;
const WATCHING_MS = 20_000;
const site = await openSite();

// The licences are a link, which the page does not load.
const loaded = readdirSync(SITE).filter((name) => name !== "licences.txt");
const bytes = loaded.map((name) => gzipSync(readFileSync(join(SITE, name))).length);
console.log(`| All that the page loads, gzipped | ${(bytes.reduce((sum, size) => sum + size) / 1e6).toFixed(2)} MB |`);

const firsts: number[] = [];
for (let run = 0; run < RUNS; run++) {
  const { page, close } = await site.visit();
  firsts.push(await page.evaluate(() => window.pictures[0] ?? 0));
  await close();
}
firsts.sort((a, b) => a - b);
console.log(
  `| Its first picture, with nothing cached | ${firsts[RUNS >> 1]?.toFixed()} ms, at worst ${firsts.at(-1)?.toFixed()} |`,
);

const comparison = await site.visit("#input=tour&o=--size&o=1280x576&bare", { viewport: { width: 1280, height: 576 } });
await comparison.page.waitForTimeout(SETTLING_MS + WATCHING_MS);
const times = await comparison.page.evaluate(() => window.pictures);
const rate = times.filter((time) => time > (times.at(-1) ?? 0) - WATCHING_MS).length / (WATCHING_MS / 1000);
console.log(`| The tour as a 1280×576 comparison | ${rate.toFixed(1)} frames a second |`);
await comparison.close();

const devices = {
  desktop: { viewport: { width: 1440, height: 800 } },
  phone: { viewport: { width: 390, height: 780 }, deviceScaleFactor: 2, hasTouch: true, isMobile: true },
};
for (const [name, device] of Object.entries(devices)) {
  const { page, close } = await site.visit("", device);
  await page.waitForTimeout(SETTLING_MS);
  await page.click("#screen");
  await page.waitForTimeout(SETTLING_MS);
  await page.screenshot({ path: join(SITE, `../web-${name}.png`) });
  await close();
}
await site.close();
