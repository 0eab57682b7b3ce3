// Runs the engine, off the page's thread. A request goes to its standard input, and replies come from its output.

import { ConsoleStdout, File, OpenFile, WASI } from "@bjorn3/browser_wasi_shim";
import { Folder } from "./folder";
import type { FromWorker, Reply, ToWorker } from "./protocol";

interface Exports {
  memory: WebAssembly.Memory;
  serve(): void;
}

const folder = new Folder();
const input = new OpenFile(new File([]));
/** The last line of standard error, where a panic says its cause. */
let complaint = "";
let engine: Exports;
/** Messages are taken one at a time, though loading takes a while. */
let backlog = Promise.resolve();

function post(message: FromWorker, transfer: Transferable[] = []): void {
  postMessage(message, { transfer });
}

function passOn(reply: Reply): void {
  if (reply.kind === "picture") {
    const pixels = new Uint8ClampedArray(engine.memory.buffer, reply.address, 4 * reply.width * reply.height).slice();
    post({ kind: "picture", image: new ImageData(pixels, reply.width, reply.height) }, [pixels.buffer]);
  } else if (reply.kind === "sound") {
    const samples = new Float32Array(engine.memory.buffer, reply.address, 2 * reply.frames).slice();
    post({ kind: "sound", samples, at: reply.at }, [samples.buffer]);
  } else if (reply.kind === "traced") {
    post({ ...reply, grid: reply.grid === null ? null : folder.take(reply.grid) });
  } else if (reply.kind === "download") {
    post({ kind: "download", name: reply.file, content: folder.take(reply.file) });
  } else {
    post(reply);
  }
}

async function load(module: WebAssembly.Module): Promise<void> {
  const output = ConsoleStdout.lineBuffered((line) => passOn(JSON.parse(line)));
  const errors = ConsoleStdout.lineBuffered((line) => {
    complaint = line.startsWith("note:") ? complaint : line;
  });
  const system = new WASI([], [], [input, output, errors, folder], { debug: false });
  const instance = await WebAssembly.instantiate(module, { wasi_snapshot_preview1: system.wasiImport });
  engine = instance.exports as unknown as Exports;
  system.initialize({ exports: engine });
}

async function take(message: ToWorker): Promise<void> {
  if (message.kind === "load") {
    for (const [name, content] of message.files) {
      folder.put(name, content);
    }
    await load(message.module);
  } else if (message.kind === "file") {
    folder.put(message.name, message.content);
  } else {
    input.file.data = new TextEncoder().encode(`${JSON.stringify(message)}\n`);
    input.file_pos = 0n;
    engine.serve();
    post({ kind: "served", request: message.kind });
  }
}

addEventListener("message", (event: MessageEvent<ToWorker>) => {
  backlog = backlog
    .then(() => take(event.data))
    .catch((cause) => post({ kind: "crashed", text: complaint || `${cause}` }));
});
