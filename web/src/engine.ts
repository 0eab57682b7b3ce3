// The page's handle on an engine in a worker.

import type { FromWorker, Request, ToWorker } from "./protocol";

/** No input within the engine's limits keeps it silent for so long. */
const PATIENCE_MS = 60_000;

export async function compile(): Promise<WebAssembly.Module> {
  const response = await fetch(new URL("glowtube.wasm", import.meta.url));
  if (!response.ok) {
    throw new Error(`the engine could not be fetched (${response.status})`);
  }
  // Not every host knows the type that streaming needs.
  const typed = new Response(response.body, { headers: { "Content-Type": "application/wasm" } });
  return WebAssembly.compileStreaming(typed);
}

export class Engine {
  private readonly worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  private unserved = 0;
  private watchdog = 0;

  constructor(
    module: WebAssembly.Module,
    files: Map<string, Blob>,
    private readonly hear: (message: FromWorker) => void,
  ) {
    this.worker.onmessage = (event: MessageEvent<FromWorker>) => this.receive(event.data);
    this.worker.onerror = () => this.receive({ kind: "crashed", text: "its worker could not start" });
    this.post({ kind: "load", module, files });
  }

  ask(request: Request): void {
    this.unserved += 1;
    this.post(request);
    this.watch();
  }

  /** `null` removes the file. */
  write(name: string, content: Blob | null): void {
    this.post({ kind: "file", name, content });
  }

  stop(): void {
    clearTimeout(this.watchdog);
    this.worker.onmessage = null;
    this.worker.terminate();
  }

  private post(message: ToWorker): void {
    this.worker.postMessage(message);
  }

  private receive(message: FromWorker): void {
    if (message.kind === "served") {
      this.unserved -= 1;
    }
    this.watch();
    if (message.kind === "crashed") {
      this.stop();
    }
    this.hear(message);
  }

  private watch(): void {
    clearTimeout(this.watchdog);
    if (this.unserved > 0) {
      const giveUp = () => this.receive({ kind: "crashed", text: "it gave no answer for a minute" });
      this.watchdog = window.setTimeout(giveUp, PATIENCE_MS);
    }
  }
}
