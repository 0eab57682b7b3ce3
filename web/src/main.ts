import { element, say } from "./dom";
import { compile } from "./engine";
import { EMPTY, fromFragment } from "./link";
import { Page } from "./page";

async function follow(page: Page): Promise<void> {
  const link = await fromFragment(location.hash).catch(() => {
    say("This link's scene is damaged or cut short, so the tour is shown instead.", true);
    return EMPTY;
  });
  page.start(link);
}

try {
  document.body.classList.toggle("bare", new URLSearchParams(location.hash.slice(1)).has("bare"));
  const page = new Page(await compile());
  addEventListener("hashchange", () => follow(page));
  await follow(page);
  if (window === window.top) {
    element("screen", HTMLCanvasElement).focus();
  }
} catch (cause) {
  say(`glowtube needs a browser with WebAssembly SIMD, and could not start: ${cause}`, true);
}
