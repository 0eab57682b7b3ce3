// The canvas: it asks for a frame whenever the display can take one, and gathers what the user does to it.

import type { Frame, InputEvent } from "./protocol";

/** A wheel's notch in each of a `WheelEvent`'s modes: pixels, lines and pages. */
const NOTCH = [100, 3, 1];
/** A pinch by this factor counts as one notch. */
const PINCH_NOTCH = 1.25;
/** With Ctrl, only these are taken from the browser. */
const OWN_SHORTCUTS = "abcexoyz";
const BROWSER_KEYS = /^(Tab|F[2-9]|F1[02]|Control|Shift|Alt|Meta)$/;

export class Screen {
  private readonly context: CanvasRenderingContext2D;
  private readonly touches = new Map<number, DOMPoint>();
  private events: InputEvent[] = [];
  private isPinching = false;
  private isWaiting = true;
  /** Whether the display has been ready for a frame since the last was asked for. */
  private isDue = false;
  private lastAsked: number | null = null;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly ask: (frame: Omit<Frame, "speaker">) => void,
  ) {
    this.context = canvas.getContext("2d", { alpha: false }) as CanvasRenderingContext2D;
    this.listen();
    const refresh = () => {
      this.isDue = true;
      this.askIfDue();
      requestAnimationFrame(refresh);
    };
    requestAnimationFrame(refresh);
  }

  draw(image: ImageData): void {
    if (this.canvas.width !== image.width || this.canvas.height !== image.height) {
      this.canvas.width = image.width;
      this.canvas.height = image.height;
    }
    this.context.putImageData(image, 0, 0);
  }

  /** Says that the engine is free for another frame. */
  resume(): void {
    this.isWaiting = false;
    this.askIfDue();
  }

  private askIfDue(): void {
    const { width, height } = this.canvas.getBoundingClientRect();
    if (this.isWaiting || !this.isDue || document.hidden || width < 1 || height < 1) {
      return;
    }
    const now = performance.now();
    this.ask({
      seconds: (now - (this.lastAsked ?? now)) / 1000,
      width,
      height,
      pixelRatio: devicePixelRatio,
      isFullscreen: this.canvas.parentElement?.matches(":fullscreen, .filling") ?? false,
      events: this.events,
    });
    this.events = [];
    this.lastAsked = now;
    this.isWaiting = true;
    this.isDue = false;
  }

  private listen(): void {
    const canvas = this.canvas;
    document.addEventListener("visibilitychange", () => {
      this.lastAsked = null;
    });
    canvas.addEventListener("pointerdown", (event) => this.press(event));
    canvas.addEventListener("pointermove", (event) => this.move(event));
    canvas.addEventListener("pointerup", (event) => this.release(event));
    canvas.addEventListener("pointercancel", (event) => this.release(event));
    canvas.addEventListener("pointerleave", () => this.events.push({ kind: "leave" }));
    canvas.addEventListener("keydown", (event) => this.key(event));
    const turn = (event: WheelEvent) => {
      event.preventDefault();
      const notch = NOTCH[event.deltaMode] ?? 1;
      this.events.push({ kind: "wheel", x: -event.deltaX / notch, y: -event.deltaY / notch });
    };
    canvas.addEventListener("wheel", turn, { passive: false });
  }

  private press(event: PointerEvent): void {
    if (event.button !== 0) {
      return;
    }
    const place = placeOf(event);
    this.canvas.setPointerCapture(event.pointerId);
    this.touches.set(event.pointerId, place);
    if (this.touches.size === 1) {
      this.events.push({ kind: "button", x: place.x, y: place.y, isDown: true });
    } else {
      this.isPinching = true;
    }
  }

  private move(event: PointerEvent): void {
    const place = placeOf(event);
    const before = this.touches.get(event.pointerId);
    const other = [...this.touches].find(([id]) => id !== event.pointerId)?.[1];
    if (before) {
      this.touches.set(event.pointerId, place);
    }
    if (before && other) {
      const from = (point: DOMPoint) => Math.max(1, Math.hypot(point.x - other.x, point.y - other.y));
      const notches = Math.log(from(place) / from(before)) / Math.log(PINCH_NOTCH);
      this.events.push({ kind: "move", x: (place.x + other.x) / 2, y: (place.y + other.y) / 2 });
      this.events.push({ kind: "wheel", x: 0, y: notches });
    } else if (!this.isPinching) {
      this.events.push({ kind: "move", x: place.x, y: place.y });
    }
  }

  private release(event: PointerEvent): void {
    if (this.touches.delete(event.pointerId) && this.touches.size === 0) {
      const { x, y } = placeOf(event);
      this.events.push({ kind: "button", x, y, isDown: false });
      this.isPinching = false;
    }
  }

  private key(event: KeyboardEvent): void {
    const hasControl = event.ctrlKey || event.metaKey;
    const isForBrowser = hasControl ? !OWN_SHORTCUTS.includes(event.key.toLowerCase()) : event.altKey;
    if (isForBrowser || BROWSER_KEYS.test(event.key)) {
      return;
    }
    event.preventDefault();
    const { key, code, shiftKey: hasShift, repeat: isRepeat } = event;
    this.events.push({ kind: "key", key, code, hasControl, hasShift, isRepeat });
  }
}

function placeOf(event: PointerEvent): DOMPoint {
  return new DOMPoint(event.offsetX, event.offsetY);
}
