// Joins the parts of the page to the engine.

import { decoded } from "./decoding";
import { copy, element, say, setFullscreen } from "./dom";
import { Editor } from "./editor";
import { Engine } from "./engine";
import { download, Files } from "./files";
import { EMPTY, type Link, plainName, toFragment } from "./link";
import type { FromWorker } from "./protocol";
import { Screen } from "./screen";
import { Speaker } from "./speaker";
import { TraceForm } from "./trace";

/** Some browsers take no longer address. */
const LONGEST_FRAGMENT = 60_000;

export class Page {
  private readonly canvas = element("screen", HTMLCanvasElement);
  private readonly menu = element("menu", HTMLSelectElement);
  private readonly picker = element("picker", HTMLInputElement);
  private readonly revert = element("revert", HTMLButtonElement);
  private readonly speaker = new Speaker();
  private readonly files = new Files((name, content) => this.engine?.write(name, content));
  private readonly traceForm = new TraceForm((command) => this.trace(command));
  private readonly screen = new Screen(this.canvas, (frame) =>
    this.engine?.ask({ kind: "frame", ...frame, speaker: this.speaker.clock() }),
  );
  private readonly editor = new Editor(element("editor", HTMLElement), element("fault", HTMLElement), (name, text) =>
    this.edit(name, text),
  );
  private engine: Engine | null = null;
  private exporter: Engine | null = null;
  private link = EMPTY;
  /** What is in the editor. */
  private source: { name: string; text: string | null } = { name: "", text: null };

  constructor(private readonly module: WebAssembly.Module) {
    this.menu.addEventListener("change", () => this.open(this.menu.value));
    this.picker.addEventListener("change", () => this.take([...(this.picker.files ?? [])]));
    element("open", HTMLElement).addEventListener("click", () => this.picker.click());
    element("share", HTMLElement).addEventListener("click", () => this.share(false));
    element("embed", HTMLElement).addEventListener("click", () => this.share(true));
    element("save", HTMLElement).addEventListener("click", () => this.save());
    this.revert.addEventListener("click", () => {
      this.files.revert(this.source.name);
      this.open(this.source.name);
    });
    addEventListener("pagehide", () => this.editor.flush());
    addEventListener("dragover", (event) => event.preventDefault());
    addEventListener("drop", (event) => this.drop(event), { capture: true });
  }

  /** With a new engine. */
  start(link: Link): void {
    this.engine?.stop();
    this.engine = null;
    this.link = link;
    document.body.classList.toggle("bare", link.isBare);
    if (link.input && link.text) {
      this.files.follow(link.input, link.text);
    }
    this.engine = new Engine(this.module, this.files.all, (message) => this.hear(message));
    this.engine.ask({
      kind: "start",
      input: link.input,
      options: link.options,
      isPaused: link.isPaused || matchMedia("(prefers-reduced-motion: reduce)").matches,
      isUpright: this.canvas.clientHeight > this.canvas.clientWidth,
    });
    if (link.trace !== null) {
      element("trace-tab", HTMLInputElement).checked = true;
      this.traceForm.fill(link.trace);
      this.trace(link.trace);
    }
  }

  private hear(message: FromWorker): void {
    switch (message.kind) {
      case "picture":
        return this.screen.draw(message.image);
      case "served":
        return message.request === "frame" || message.request === "start" ? this.screen.resume() : undefined;
      case "cursor":
        return this.canvas.style.setProperty("cursor", message.name);
      case "sound":
        return this.speaker.play(message.samples, message.at);
      case "hush":
        return this.speaker.hush();
      case "wantSpeaker":
        return this.speaker.open();
      case "menu":
        return this.fillMenu({ scenes: message.scenes, lessons: message.lessons });
      case "source":
        return this.showSource(message.name, message.text);
      case "fault":
        return this.editor.mark(message.fault);
      case "showing":
        return void this.remember({ ...message, trace: null });
      case "traced":
        return this.traceForm.show(message.table, message.grid, false);
      case "traceFailed":
        return this.traceForm.show(message.text, null, true);
      case "download":
        return download(message.name, message.content);
      case "copy":
        return void copy(message.text, "Copied");
      case "pickFile":
        return this.picker.click();
      case "fullscreen":
        return setFullscreen(element("stage", HTMLElement), message.isOn);
      case "export":
        return this.export(message.words, message.file);
      case "cancelExport":
        return this.exporter?.stop();
      case "exported":
        return this.engine?.ask(message);
      case "crashed":
        return this.recover(message.text);
    }
  }

  /** No engine takes over until the user asks for something, lest what is on show stop that one too. */
  private recover(cause: string): void {
    say(`The engine stopped: ${cause}. Choose a scene, or change this one, to go on.`, true);
    this.engine = null;
  }

  private running(): Engine {
    if (!this.engine) {
      this.start({ ...EMPTY, input: "starter", isBare: this.link.isBare });
    }
    return this.engine as Engine;
  }

  private open(name: string): void {
    this.editor.flush();
    this.running().ask({ kind: "open", name });
    this.canvas.focus();
  }

  private edit(name: string, text: string): void {
    this.files.edit(name, text);
    this.source = { name, text };
    this.revert.hidden = false;
    this.running().ask({ kind: "edited", name });
    void this.remember({ input: name, trace: null });
  }

  private trace(command: string): void {
    this.running().ask({ kind: "trace", words: command.split(/\s+/).filter(Boolean) });
    this.menu.value = "";
    void this.remember({ trace: command, isPaused: false });
  }

  private drop(event: DragEvent): void {
    if (event.dataTransfer?.files.length) {
      event.preventDefault();
      event.stopPropagation();
      void this.take([...event.dataTransfer.files]);
    }
  }

  /** Scenes and tubes are opened, and the other files are there for them to place. */
  private async take(files: File[]): Promise<void> {
    for (const file of files) {
      this.files.add(plainName(file.name), await decoded(file));
    }
    const texts = files.filter((file) => file.name.toLowerCase().endsWith(".ron"));
    for (const file of texts.length > 0 ? texts : files) {
      this.open(plainName(file.name));
    }
    this.picker.value = "";
  }

  private save(): void {
    this.editor.flush();
    const { name, text } = this.source;
    download(name.includes(".") ? name : `${name}.ron`, new Blob([text ?? ""]));
  }

  private export(words: string[], file: string): void {
    this.exporter = new Engine(this.module, this.files.all, (message) => {
      if (message.kind === "served") {
        this.exporter?.stop();
      } else if (message.kind === "crashed") {
        this.hear({ kind: "exported", state: "failed", text: `the export stopped: ${message.text}` });
      } else {
        this.hear(message);
      }
    });
    this.exporter.ask({ kind: "export", words, file });
  }

  private fillMenu(groups: Record<string, string[]>): void {
    for (const [id, names] of Object.entries(groups)) {
      element(id, HTMLOptGroupElement).replaceChildren(...names.map((name) => new Option(name, name)));
      this.files.noteBuiltIn(names);
    }
  }

  private showSource(name: string, text: string | null): void {
    this.editor.show(name, text);
    this.source = { name, text };
    if (![...this.menu.options].some((option) => option.value === name)) {
      const opened = element("opened", HTMLOptGroupElement);
      opened.append(new Option(name, name));
      opened.hidden = false;
    }
    this.menu.value = name;
    this.revert.hidden = !this.files.isEdited(name);
    element("save", HTMLElement).hidden = text === null;
  }

  /** `null` for a file that is no scene, which a link cannot hold. */
  private wholeLink(): Link | null {
    const { name, text } = this.source;
    if (this.link.trace !== null) {
      return this.link;
    }
    if (text === null) {
      return null;
    }
    return { ...this.link, input: name, text: this.files.all.has(name) ? new Blob([text]) : null };
  }

  /** Keeps the address in step, so that a reload comes back to the same. */
  private async remember(change: Partial<Link>): Promise<void> {
    const link = { ...this.link, ...change };
    this.link = link;
    let fragment = await toFragment(this.wholeLink() ?? EMPTY);
    if (fragment.length > LONGEST_FRAGMENT) {
      fragment = await toFragment({ ...link, text: null });
    }
    if (this.link === link) {
      history.replaceState(null, "", `#${fragment}`);
    }
  }

  private async share(isBare: boolean): Promise<void> {
    this.editor.flush();
    const link = this.wholeLink();
    if (!link) {
      return say("A link can hold a scene, but no other file.", true);
    }
    const address = new URL(`#${await toFragment({ ...link, isBare })}`, location.href).href;
    const frame = `<iframe src="${address.replaceAll("&", "&amp;")}" width="960" height="540" allow="fullscreen"></iframe>`;
    await (isBare ? copy(frame, "An iframe for slides has been copied") : copy(address, "The link has been copied"));
  }
}
