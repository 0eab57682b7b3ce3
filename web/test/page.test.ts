// The page, used as a visitor would use it, beside the native program.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { deflateRawSync } from "node:zlib";
import type { BrowserContextOptions, Page } from "playwright-core";
import { PNG } from "pngjs";
import { awaitColor, openSite } from "./site";

const [RED, GREEN, BLUE] = [0, 1, 2];
const site = await openSite();
const folder = mkdtempSync(join(tmpdir(), "glowtube-"));
after(async () => {
  await site.close();
  rmSync(folder, { recursive: true });
});

function native(words: string): string {
  const program = process.env.GLOWTUBE ?? "glowtube";
  return execFileSync(program, words.split(" "), { cwd: folder, stdio: "pipe" }).toString();
}

function field(color: string, more = ""): string {
  return `Scene(${more}items: [Rectangle(at: (0, 0), size: (320, 240), fill: "${color}")])`;
}

function linkTo(scene: string | Buffer, rest = ""): string {
  return `#text=${deflateRawSync(scene).toString("base64url")}${rest}`;
}

interface Visit {
  fragment?: string;
  context?: BrowserContextOptions;
  prepare?: () => void;
}

/** A test that also expects a clean console, and no request to another host. */
function visit(name: string, { fragment, context, prepare }: Visit, use: (page: Page) => Promise<void>): void {
  test(name, async () => {
    const { page, faults, close } = await site.visit(fragment, context, prepare);
    try {
      await use(page);
      assert.deepEqual(faults, []);
      assert.doesNotMatch((await page.textContent("#notice")) ?? "", /engine stopped/);
    } finally {
      await close();
    }
  });
}

const picture = (page: Page) => page.evaluate(() => document.querySelector("canvas")?.toDataURL());
const editorHas = (page: Page, text: string) => page.locator(".cm-content", { hasText: text }).waitFor();
const linkHas = (page: Page, text: string) => page.waitForFunction((text) => location.hash.includes(text), text);

async function type(page: Page, text: string): Promise<void> {
  await page.click(".cm-content");
  await page.keyboard.press("Control+a");
  await page.keyboard.insertText(text);
}

async function drop(page: Page, files: Record<string, Buffer | string>): Promise<void> {
  const encoded = Object.entries(files).map(([name, content]) => [name, Buffer.from(content).toString("base64")]);
  await page.evaluate((files) => {
    const dataTransfer = new DataTransfer();
    for (const [name = "", content = ""] of files) {
      dataTransfer.items.add(new File([Uint8Array.from(atob(content), (byte) => byte.charCodeAt(0))], name));
    }
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, encoded);
}

async function downloaded(page: Page, act: () => Promise<void>): Promise<Buffer> {
  const [download] = await Promise.all([page.waitForEvent("download"), act()]);
  return readFileSync(await download.path());
}

/** Each key gets a frame of its own, as a person's would. */
async function press(page: Page, ...keys: string[]): Promise<void> {
  for (const key of keys) {
    await page.press("#screen", key);
    await page.waitForTimeout(300);
  }
}

visit("it opens on the tour, which moves, with its text and a menu", {}, async (page) => {
  await editorHas(page, "Two ways to draw");
  const before = await picture(page);
  await page.waitForFunction((before) => document.querySelector("canvas")?.toDataURL() !== before, before);
  await page.selectOption("#menu", "octants");
  await linkHas(page, "input=octants");
  await editorHas(page, "octant");
  assert.doesNotMatch(page.url(), /overlay/, "the lesson keeps its title");
});

visit(
  "typing changes the picture, and an error is marked while that plays on",
  { fragment: "#input=starter" },
  async (page) => {
    await type(page, field("red"));
    await awaitColor(page, RED);
    await type(page, field("blue", 'title: "é😀", itens: 1, '));
    assert.equal(await page.textContent(".cm-lintRange-error"), "itens");
    assert.match((await page.textContent("#fault")) ?? "", /starter:1:20: .*did you mean `items`/);
    await awaitColor(page, RED);
    await type(page, field("blue"));
    await awaitColor(page, BLUE);
    assert.equal(await page.locator(".cm-lintRange-error").count(), 0);
  },
);

visit("edits survive a reload, on show or not, until they are reverted", { fragment: "#input=clock" }, async (page) => {
  await type(page, field("lime"));
  await page.selectOption("#menu", "starter");
  await linkHas(page, "input=starter");
  await type(page, field("red"));
  await linkHas(page, "text=");
  await page.reload();
  await awaitColor(page, RED);
  await page.click("#revert");
  await page.locator(".cm-content", { hasNotText: field("red") }).waitFor();
  await page.selectOption("#menu", "clock");
  await awaitColor(page, GREEN);
  await page.click("#revert");
  await editorHas(page, "title:");
});

visit(
  "a trace in the command line's words fills the form",
  { fragment: "#trace=line+2,3+12,8+-a+dda" },
  async (page) => {
    const values = await page
      .locator("fieldset[name=line] :is(input, select)")
      .evaluateAll((fields) => fields.map((field) => (field as HTMLInputElement).value));
    assert.deepEqual(values, ["2", "3", "12", "8", "dda"]);
  },
);

visit("dropped files open, and a scene finds those beside it", {}, async (page) => {
  writeFileSync(join(folder, "red.ron"), field("red"));
  native("record red.ron --tap framebuffer -o red.png");
  await drop(page, { "red.png": readFileSync(join(folder, "red.png")) });
  await awaitColor(page, RED);
  const jpeg = execFileSync("ffmpeg", "-v error -f lavfi -i color=lime -frames 1 -f mjpeg -".split(" "));
  await drop(page, { "lime.jpg": jpeg });
  await awaitColor(page, GREEN);
  const svg =
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 320 240"><rect width="320" height="240" fill="blue"/></svg>';
  await drop(page, { "a b.ron": 'Scene(items: [Picture(file: "<b>.svg", size: (320, 240))])', "<b>.svg": svg });
  await awaitColor(page, BLUE);
  await drop(page, { "mine.ron": 'Tube(name: "mine", base: "amber")' });
  await linkHas(page, "name%3Dmine");

  const ilda = Buffer.concat([
    Buffer.from("ILDA\0\0\0\x01"),
    Buffer.alloc(16),
    Buffer.from([0, 1, 0, 0, 0, 1, 0, 0]),
    Buffer.alloc(6),
  ]);
  const others = {
    "a.obj": "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n",
    "a.ild": ilda,
    "a.tek": "\x1b\x0c\x1d ` @7l?_\x1f",
    "<i>.svg": svg,
  };
  for (const [name, content] of Object.entries(others)) {
    await drop(page, { [name]: content });
    await page.waitForFunction((name) => document.querySelector("select")?.value === name, name);
  }
});

function listen(): void {
  const heard: { at: number; left: number[] }[] = [];
  Object.assign(window, { heard });
  const start = AudioBufferSourceNode.prototype.start;
  AudioBufferSourceNode.prototype.start = function (at = 0, offset = 0) {
    heard.push({ at, left: [...(this.buffer?.getChannelData(0) ?? [])] });
    start.call(this, at, offset);
  };
}

visit("compressed XY audio that is picked plays through Web Audio", { prepare: listen }, async (page) => {
  writeFileSync(
    join(folder, "tone.ron"),
    "Scene(size: (9, 9), pitch: 500, items: [Circle(center: (4, 4), radius: 3)])",
  );
  native("record tone.ron --duration 60 --sample-rate 48000 -o tone.wav");
  execFileSync("ffmpeg", ["-v", "error", "-i", "tone.wav", "tone.flac"], { cwd: folder });
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.click("#open")]);
  await chooser.setFiles(join(folder, "tone.flac"));
  const measured = await page.waitForFunction(() => {
    const { heard } = window as unknown as { heard: { at: number; left: number[] }[] };
    const blocks = heard.slice(-20);
    const samples = blocks.slice(0, -1).flatMap((block) => block.left);
    const seconds = (blocks.at(-1)?.at ?? 0) - (blocks[0]?.at ?? 0);
    const rises = samples.filter((sample, index) => sample >= 0 && (samples[index - 1] ?? 0) < 0).length;
    const isGapless = [44_100, 48_000].includes(Math.round(samples.length / seconds));
    return heard.length > 40 && isGapless && rises / seconds;
  });
  assert.ok(Math.abs(Number(await measured.jsonValue()) - 500) < 10);
});

visit(
  "a link restores the scene and the settings, and has a bare form",
  { fragment: linkTo(field("lime")) },
  async (page) => {
    await press(page, "t", "j", "Space");
    await linkHas(page, "paused");
    await page.click("#share");
    await page.locator("#notice", { hasText: "copied" }).waitFor();
    const link = await page.evaluate(() => navigator.clipboard.readText());
    assert.match(link, /--tube.*--cabinet.*--start/);

    const other = await site.visit(`${new URL(link).hash}&bare`);
    await awaitColor(other.page, GREEN);
    await other.page.waitForTimeout(1000);
    assert.equal(other.page.url(), `${link}&bare`);
    assert.equal(await other.page.isVisible("header"), false);
    await other.close();
  },
);

visit(
  "every figure of the form is traced as the command line traces it",
  { fragment: "#input=points" },
  async (page) => {
    await page.click("text=Trace");
    for (const figure of await page
      .locator("#figure option")
      .evaluateAll((all) => all.map((one) => one.getAttribute("value")))) {
      await page.selectOption("#figure", figure);
      const before = await page.textContent("#table");
      await page.click("form button");
      await linkHas(page, `trace=${figure}+`);
      await page.waitForFunction((before) => document.querySelector("pre")?.textContent !== before, before);
      const command = new URLSearchParams(new URL(page.url()).hash.slice(1)).get("trace");
      assert.equal(await page.textContent("#table"), native(`trace ${command}`));
    }
  },
);

visit(
  "a trace in a link has its grid and its steps",
  { fragment: "#trace=line+0+0+-8+3+--algorithm=dda" },
  async (page) => {
    await page.waitForFunction(() => document.querySelector<HTMLImageElement>("#grid")?.naturalWidth);
    assert.equal(await page.textContent("#table"), native("trace line 0 0 -8 3 --algorithm=dda"));
    assert.equal(await page.inputValue("fieldset[name=line] label:nth-child(3) input"), "-8");
    await page.fill("fieldset[name=line] input >> nth=0", "<b>x</b>");
    await page.click("form button");
    await page.locator("#table.error", { hasText: "`<` is no part of a number" }).waitFor();
  },
);

visit(
  "a GIF downloads, of an export and of the window",
  { fragment: linkTo(field("red", "duration: 0.2, ")) },
  async (page) => {
    await press(page, "g");
    assert.equal((await downloaded(page, () => press(page, "g"))).toString("latin1", 0, 6), "GIF89a");
    await press(page, "Control+e");
    const box = await page.locator("#screen").boundingBox();
    const exported = await downloaded(page, async () => {
      // The button is at the foot of the panel.
      await page.click("#screen", { position: { x: (box?.width ?? 0) - 170, y: (box?.height ?? 0) - 105 } });
    });
    assert.equal(exported.toString("latin1", 0, 6), "GIF89a");
    assert.equal(exported.at(-1), ";".charCodeAt(0));
  },
);

for (const tube of ["pvm", "tv-ntsc", "color-vector"]) {
  const options = ["--tube", tube, "--size", "480x360", "--start", "2", "--overlay", "none"];
  const fragment = `#input=tour&o=${options.join("&o=")}&paused`;
  visit(`a still on ${tube} is the native one within 2 levels`, { fragment }, async (page) => {
    const ours = PNG.sync.read(await downloaded(page, () => press(page, "s")));
    native(`record tour ${options.join(" ")} -o still.png`);
    const theirs = PNG.sync.read(readFileSync(join(folder, "still.png")));
    assert.equal(ours.data.length, theirs.data.length);
    const apart = ours.data.reduce((most, level, at) => Math.max(most, Math.abs(level - (theirs.data[at] ?? 0))), 0);
    assert.ok(apart <= 2, `${apart} levels`);
  });
}

visit("it starts paused if motion is to be reduced", { context: { reducedMotion: "reduce" } }, (page) =>
  linkHas(page, "paused").then(),
);

visit("it stops while it is hidden", {}, async (page) => {
  const setHidden = (value: boolean) =>
    page.evaluate((value) => {
      Object.defineProperty(document, "hidden", { value, configurable: true });
      document.dispatchEvent(new Event("visibilitychange"));
      return window.pictures.length;
    }, value);
  const before = await setHidden(true);
  await page.waitForTimeout(1000);
  const after = await setHidden(false);
  assert.ok(after <= before + 1);
  await page.waitForFunction((after) => window.pictures.length > after + 1, after);
});

const phone = { viewport: { width: 390, height: 780 }, deviceScaleFactor: 2, hasTouch: true, isMobile: true };
visit("on a phone nothing is too wide, and a tap pauses", { context: phone }, async (page) => {
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
  await page.tap("#screen");
  await linkHas(page, "paused");
});

visit("a bad link or file gets the program's message, and the page plays on", {}, async (page) => {
  const fault = (text: string) => page.locator("#fault", { hasText: text }).waitFor();
  await page.goto(site.address + linkTo(`Scene(${" ".repeat(200 << 20)}`));
  await fault("larger than the limit of 64 MiB");
  await page.goto(
    site.address + linkTo("Scene(items: [Repeat(count: 1000000, items: [Repeat(count: 1000000, items: [])])])"),
  );
  await fault("limit");
  await page.goto(site.address + linkTo(field("red")).slice(0, -9));
  await page.locator("#notice", { hasText: "damaged" }).waitFor();
  await editorHas(page, "Two ways to draw");
  await drop(page, {
    "film.ron": 'Scene(items: [Picture(file: "a.mkv")])',
    "a.mkv": Buffer.from([0x1a, 0x45, 0xdf, 0xa3, 0, 0]),
  });
  await fault("needs ffmpeg");
  await type(page, field("blue"));
  await awaitColor(page, BLUE);
});
