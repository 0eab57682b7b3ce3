// The user's files, which stay in the browser. Edits are kept for as long as the tab.

const DRAFT = "glowtube draft: ";

export class Files {
  readonly all = new Map<string, Blob>();
  /** What each edited file was when it was opened. */
  private readonly originals = new Map<string, Blob>();

  constructor(private readonly changed: (name: string, content: Blob | null) => void) {
    withStorage((storage) => {
      for (const key of Object.keys(storage).filter((key) => key.startsWith(DRAFT))) {
        this.all.set(key.slice(DRAFT.length), new Blob([storage.getItem(key) ?? ""]));
      }
    });
  }

  add(name: string, content: Blob): void {
    this.originals.set(name, content);
    this.revert(name);
  }

  /** A link's text. It may be the edit that was on show before a reload, so that is kept. */
  follow(name: string, content: Blob): void {
    this.originals.set(name, content);
    this.set(name, content);
  }

  /** Whatever has come under one of these names is an edit of the built-in scene. */
  noteBuiltIn(names: string[]): void {
    for (const name of names) {
      this.originals.delete(name);
    }
  }

  edit(name: string, text: string): void {
    withStorage((storage) => storage.setItem(DRAFT + name, text));
    this.set(name, new Blob([text]));
  }

  isEdited(name: string): boolean {
    return this.all.get(name) !== this.originals.get(name);
  }

  /** To the file as it was opened, or else to the built-in scene. */
  revert(name: string): void {
    withStorage((storage) => storage.removeItem(DRAFT + name));
    this.set(name, this.originals.get(name) ?? null);
  }

  private set(name: string, content: Blob | null): void {
    if (content) {
      this.all.set(name, content);
    } else {
      this.all.delete(name);
    }
    this.changed(name, content);
  }
}

function withStorage(use: (storage: Storage) => void): void {
  try {
    use(sessionStorage);
  } catch {
    // It is full, or this frame may have none. The address bar still holds the scene that is on show.
  }
}

export function download(name: string, content: Blob): void {
  /** The browser has long since started on it by then. */
  const KEPT_MS = 60_000;
  const anchor = document.createElement("a");
  anchor.href = URL.createObjectURL(content);
  anchor.download = name;
  anchor.click();
  setTimeout(() => URL.revokeObjectURL(anchor.href), KEPT_MS);
}
