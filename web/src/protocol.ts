// What the page and its engine say to each other. `src/web/protocol.rs` has the same, with its meanings.

export type InputEvent =
  | { kind: "move"; x: number; y: number }
  | { kind: "leave" }
  | { kind: "button"; x: number; y: number; isDown: boolean }
  | { kind: "wheel"; x: number; y: number }
  | { kind: "key"; key: string; code: string; hasControl: boolean; hasShift: boolean; isRepeat: boolean };

export interface SpeakerClock {
  now: number;
  latency: number;
  rate: number;
}

export interface Frame {
  seconds: number;
  width: number;
  height: number;
  pixelRatio: number;
  isFullscreen: boolean;
  events: InputEvent[];
  speaker: SpeakerClock | null;
}

export type Exporting =
  | { state: "running"; done: number; expected: number | null }
  | { state: "warned"; text: string }
  | { state: "done"; text: string; warning: string | null }
  | { state: "failed"; text: string };

export type Request =
  | { kind: "start"; input: string | null; options: string[]; isPaused: boolean; isUpright: boolean }
  | { kind: "export"; words: string[]; file: string }
  | ({ kind: "frame" } & Frame)
  | { kind: "open"; name: string }
  | { kind: "edited"; name: string }
  | { kind: "trace"; words: string[] }
  | ({ kind: "exported" } & Exporting);

export interface Fault {
  text: string;
  place: { line: number; column: number; length: number } | null;
}

/** Those that reach the page as the engine wrote them. */
type PlainReply =
  | { kind: "menu"; scenes: string[]; lessons: string[] }
  | { kind: "cursor"; name: string }
  | { kind: "hush" }
  | { kind: "wantSpeaker" }
  | { kind: "showing"; input: string; options: string[]; isPaused: boolean }
  | { kind: "source"; name: string; text: string | null }
  | { kind: "fault"; fault: Fault | null }
  | { kind: "traceFailed"; text: string }
  | { kind: "copy"; text: string }
  | { kind: "pickFile" }
  | { kind: "fullscreen"; isOn: boolean }
  | { kind: "export"; words: string[]; file: string }
  | { kind: "cancelExport" }
  | ({ kind: "exported" } & Exporting);

export type Reply =
  | PlainReply
  | { kind: "picture"; address: number; width: number; height: number }
  | { kind: "sound"; address: number; frames: number; at: number }
  | { kind: "traced"; table: string; grid: string | null }
  | { kind: "download"; file: string };

/** A reply, with what it names in the engine's memory or files fetched. */
export type FromWorker =
  | PlainReply
  | { kind: "picture"; image: ImageData }
  | { kind: "sound"; samples: Float32Array<ArrayBuffer>; at: number }
  | { kind: "traced"; table: string; grid: Blob | null }
  | { kind: "download"; name: string; content: Blob }
  | { kind: "served"; request: Request["kind"] }
  | { kind: "crashed"; text: string };

export type ToWorker =
  | { kind: "load"; module: WebAssembly.Module; files: Map<string, Blob> }
  | { kind: "file"; name: string; content: Blob | null }
  | Request;
