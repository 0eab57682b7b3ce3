// The built page on loopback, under a path of its own, and a headless Chromium to visit it.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { basename, extname, join } from "node:path";
import { type BrowserContextOptions, chromium, type Page } from "playwright-core";

export const SITE = process.env.GLOWTUBE_SITE ?? "";
const PATH = "/some/course/";
/** The engine's is left out, as a plain host might. */
const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};
const PATIENCE_MS = 45_000;

export async function openSite() {
  const server = createServer((request, response) => {
    const name = request.url === PATH ? "index.html" : basename(request.url ?? "");
    try {
      const content = readFileSync(join(SITE, request.url?.startsWith(PATH) ? name : "missing"));
      response.writeHead(200, { "Content-Type": TYPES[extname(name)] ?? "application/octet-stream" }).end(content);
    } catch {
      response.writeHead(404).end();
    }
  });
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}${PATH}`;
  const executablePath = process.env.CHROMIUM || execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });

  return {
    address,
    /** `faults` gets the console's errors, and any request to another host. */
    async visit(fragment = "", options: BrowserContextOptions = {}, prepare?: () => void) {
      const context = await browser.newContext({ viewport: { width: 1100, height: 560 }, ...options });
      await context.grantPermissions(["clipboard-read", "clipboard-write"]);
      const page = await context.newPage();
      page.setDefaultTimeout(PATIENCE_MS);
      const faults: string[] = [];
      page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
      page.on("pageerror", (error) => faults.push(error.message));
      context.on("request", (request) => {
        if (!request.url().startsWith(address) && !request.url().startsWith("blob:")) {
          faults.push(request.url());
        }
      });
      await page.addInitScript(countPictures);
      if (prepare) {
        await page.addInitScript(prepare);
      }
      await page.goto(address + fragment);
      await page.waitForFunction(() => window.pictures.length > 0);
      return { page, faults, close: () => context.close() };
    },
    async close() {
      await browser.close();
      server.close();
    },
  };
}

declare global {
  interface Window {
    /** When each was drawn, in milliseconds from the start of loading. */
    pictures: number[];
  }
}

function countPictures(): void {
  window.pictures = [];
  const put = CanvasRenderingContext2D.prototype.putImageData;
  CanvasRenderingContext2D.prototype.putImageData = function (image: ImageData) {
    window.pictures.push(performance.now());
    put.call(this, image, 0, 0, 0, 0, image.width, image.height);
  };
}

/** Waits until at least a tenth of the picture is mostly this `channel`: 0 for red, 1 for green and 2 for blue. */
export async function awaitColor(page: Page, channel: number): Promise<void> {
  const isOfColor = (channel: number) => {
    const canvas = document.querySelector("canvas") as HTMLCanvasElement;
    const { data } = (canvas.getContext("2d") as CanvasRenderingContext2D).getImageData(
      0,
      0,
      canvas.width,
      canvas.height,
    );
    let count = 0;
    for (let at = 0; at < data.length; at += 4) {
      const level = (offset: number) => data[at + ((channel + offset) % 3)] ?? 0;
      count += Number(level(0) > 60 + Math.max(level(1), level(2)));
    }
    return count > data.length / 40;
  };
  await page.waitForFunction(isOfColor, channel, { polling: 200 });
}
