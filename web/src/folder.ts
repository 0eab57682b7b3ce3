// The engine's one folder: the user's files, read as far as they are needed, and its own, in memory.

import { Fd, File, Inode, OpenFile, PreopenDirectory, wasi } from "@bjorn3/browser_wasi_shim";

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

/** Each read of a blob is a trip to another process. */
const CHUNK_BYTES = 1 << 20;

export class Folder extends PreopenDirectory {
  constructor() {
    super(".", new Map());
  }

  /** `null` removes it. */
  put(name: string, content: Blob | null): void {
    if (content) {
      this.dir.contents.set(name, new BlobFile(content));
    } else {
      this.dir.contents.delete(name);
    }
  }

  /** Removes a file that the engine has written. */
  take(name: string): Blob {
    const file = this.dir.contents.get(name);
    this.dir.contents.delete(name);
    return new Blob(file instanceof File ? [file.data as Uint8Array<ArrayBuffer>] : []);
  }

  override path_open(...request: Parameters<PreopenDirectory["path_open"]>) {
    const { ret, fd_obj } = super.path_open(...request);
    return { ret, fd_obj: fd_obj instanceof OpenFile ? new GrowingFile(fd_obj.file) : fd_obj };
  }
}

/** The shim copies a whole file for each write to its end. This doubles its room instead. */
class GrowingFile extends OpenFile {
  override fd_write(data: Uint8Array) {
    const end = Number(this.file_pos) + data.length;
    const old = this.file.data;
    if (end > old.buffer.byteLength) {
      this.file.data = new Uint8Array(2 * end).subarray(0, end);
      this.file.data.set(old);
    } else if (end > old.length) {
      this.file.data = new Uint8Array(old.buffer, 0, end);
    }
    return super.fd_write(data);
  }
}

class BlobFile extends Inode {
  constructor(readonly blob: Blob) {
    super();
  }

  override path_open() {
    return { ret: wasi.ERRNO_SUCCESS, fd_obj: new OpenBlob(this) };
  }

  override stat() {
    return new wasi.Filestat(this.ino, wasi.FILETYPE_REGULAR_FILE, BigInt(this.blob.size));
  }
}

class OpenBlob extends Fd {
  private position = 0;
  private chunk = new Uint8Array();
  private chunkStart = 0;

  constructor(private readonly file: BlobFile) {
    super();
  }

  override fd_read(size: number) {
    const isInChunk = this.position >= this.chunkStart && this.position < this.chunkStart + this.chunk.length;
    if (!isInChunk) {
      try {
        const part = this.file.blob.slice(this.position, this.position + CHUNK_BYTES);
        this.chunk = new Uint8Array(new FileReaderSync().readAsArrayBuffer(part));
        this.chunkStart = this.position;
      } catch {
        // It is a folder, or it has changed on disk since it was picked.
        return { ret: wasi.ERRNO_IO, data: new Uint8Array() };
      }
    }
    const data = this.chunk.subarray(this.position - this.chunkStart).subarray(0, size);
    this.position += data.length;
    return { ret: wasi.ERRNO_SUCCESS, data };
  }

  override fd_seek(offset: bigint, whence: number) {
    const origins = { [wasi.WHENCE_SET]: 0, [wasi.WHENCE_CUR]: this.position, [wasi.WHENCE_END]: this.file.blob.size };
    const position = origins[whence as keyof typeof origins] + Number(offset);
    if (position < 0) {
      return { ret: wasi.ERRNO_INVAL, offset: 0n };
    }
    this.position = position;
    return this.fd_tell();
  }

  override fd_tell() {
    return { ret: wasi.ERRNO_SUCCESS, offset: BigInt(this.position) };
  }

  override fd_filestat_get() {
    return { ret: wasi.ERRNO_SUCCESS, filestat: this.file.stat() };
  }

  override fd_fdstat_get() {
    return { ret: wasi.ERRNO_SUCCESS, fdstat: new wasi.Fdstat(wasi.FILETYPE_REGULAR_FILE, 0) };
  }
}
