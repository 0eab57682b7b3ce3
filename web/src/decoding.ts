// The browser has decoders for compressed sound and JPEG, so the engine is spared its own, and is given a WAV or a PNG.

/** High enough for XY audio, whose corners need all that the file has. */
const RATE = 96_000;
const HEADER_BYTES = 44;
const FULL_SCALE = 32_767;
/** A larger file would not fit in memory once it is decoded. */
const LARGEST_FILE = 100 << 20;

/** `file` itself, unless it is one of those and the browser can decode it. */
export async function decoded(file: File): Promise<Blob> {
  if (file.size > LARGEST_FILE) {
    return file;
  }
  try {
    if (/^audio\/(?!(x-)?wav)/.test(file.type) || /\.(flac|mp3|ogg|opus|m4a)$/i.test(file.name)) {
      return toWav(await new OfflineAudioContext(1, 1, RATE).decodeAudioData(await file.arrayBuffer()));
    }
    const [first, second] = new Uint8Array(await file.slice(0, 2).arrayBuffer());
    return first === 0xff && second === 0xd8 ? await toPng(await createImageBitmap(file)) : file;
  } catch {
    // The engine says that it cannot be read.
    return file;
  }
}

function toPng(picture: ImageBitmap): Promise<Blob> {
  const canvas = new OffscreenCanvas(picture.width, picture.height);
  canvas.getContext("2d")?.drawImage(picture, 0, 0);
  return canvas.convertToBlob();
}

function toWav(sound: AudioBuffer): Blob {
  const channels = sound.numberOfChannels;
  const samples = new Int16Array(sound.length * channels);
  for (let channel = 0; channel < channels; channel++) {
    const values = sound.getChannelData(channel);
    for (let frame = 0; frame < values.length; frame++) {
      samples[frame * channels + channel] = Math.round(FULL_SCALE * Math.max(-1, Math.min(1, values[frame] ?? 0)));
    }
  }
  const words = (...values: number[]) => new Uint32Array(values);
  const halves = (...values: number[]) => new Uint16Array(values);
  const format = [words(16), halves(1, channels), words(RATE, 2 * channels * RATE), halves(2 * channels, 16)];
  const length = words(HEADER_BYTES - 8 + samples.byteLength);
  return new Blob(["RIFF", length, "WAVEfmt ", ...format, "data", words(samples.byteLength), samples]);
}
