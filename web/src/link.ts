// What is on show, in a URL's fragment. No browser sends that to a host.

export interface Link {
  /** A built-in scene, or the name of `text`. */
  input: string | null;
  text: Blob | null;
  /** Of `glowtube view`. */
  options: string[];
  /** The words of `glowtube trace`, in place of all those. */
  trace: string | null;
  isPaused: boolean;
  isBare: boolean;
}

export const EMPTY: Link = { input: null, text: null, options: [], trace: null, isPaused: false, isBare: false };

const PACKING = "deflate-raw";
/** Unpacking stops here, just past the engine's limit on a file, so that the engine refuses it. */
const MOST_BYTES = (64 << 20) + 1;
const UNNAMED = "scene.ron";

export async function toFragment(link: Link): Promise<string> {
  const fields = new URLSearchParams();
  if (link.trace !== null) {
    fields.set("trace", link.trace);
  } else if (link.input !== null) {
    fields.set("input", link.input);
    for (const option of link.options) {
      fields.append("o", option);
    }
    if (link.text) {
      fields.set("text", await pack(link.text));
    }
  }
  const flags = [link.isPaused ? "paused" : "", link.isBare ? "bare" : ""];
  return [fields.toString(), ...flags].filter(Boolean).join("&");
}

/** Throws if its text is damaged. */
export async function fromFragment(fragment: string): Promise<Link> {
  const fields = new URLSearchParams(fragment.replace(/^#/, ""));
  const packed = fields.get("text");
  const input = fields.get("input") || (packed === null ? null : UNNAMED);
  return {
    input: input && plainName(input),
    text: packed === null ? null : await unpack(packed),
    options: fields.getAll("o"),
    trace: fields.get("trace"),
    isPaused: fields.has("paused"),
    isBare: fields.has("bare"),
  };
}

/** The engine has one folder, and would take a name that starts with a hyphen for an option. */
export function plainName(name: string): string {
  return name.replace(/[/\0]|^-|^\.+$/g, "_");
}

async function pack(text: Blob): Promise<string> {
  const packed = new Response(text.stream().pipeThrough(new CompressionStream(PACKING)));
  const characters = Array.from(new Uint8Array(await packed.arrayBuffer()), (byte) => String.fromCharCode(byte));
  return btoa(characters.join("")).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

async function unpack(packed: string): Promise<Blob> {
  const characters = atob(packed.replaceAll("-", "+").replaceAll("_", "/"));
  const bytes = Uint8Array.from(characters, (character) => character.charCodeAt(0));
  // A little at a time, since each piece is unpacked whole.
  const PIECE = 4096;
  let given = 0;
  const pieces = new ReadableStream<BufferSource>({
    pull(controller) {
      given < bytes.length ? controller.enqueue(bytes.subarray(given, given + PIECE)) : controller.close();
      given += PIECE;
    },
  });
  const reader = pieces.pipeThrough(new DecompressionStream(PACKING)).getReader();
  const parts: BlobPart[] = [];
  for (let size = 0; size < MOST_BYTES; ) {
    const { value } = await reader.read();
    if (!value) {
      break;
    }
    parts.push(value);
    size += value.length;
  }
  return new Blob(parts);
}
