/** Loading the tour's files, from a host or from disk. */

import type { TourFile } from "./data";

export function addressOf(file: TourFile): string {
  return `${file.map(encodeURIComponent).join("/")}?${document.body.dataset.version}`;
}

/** A page opened from disk may not fetch files, so each also exists as a script. */
function readScript([, name]: TourFile): Promise<Blob> {
  return new Promise((resolve, reject) => {
    const script: HTMLScriptElement & { content?: string } = document.createElement("script");
    script.onload = script.onerror = () => {
      script.remove();
      if (!script.content) return reject(new Error(`${name} is missing`));
      const text = atob(script.content);
      const bytes = new Uint8Array(text.length);
      for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
      resolve(new Blob([bytes]));
    };
    script.src = addressOf(["offline", `${name}.js`]);
    document.head.append(script);
  });
}

async function read(file: TourFile, signal: AbortSignal | null = null): Promise<Blob> {
  if (location.protocol === "file:") return readScript(file);
  const response = await fetch(addressOf(file), { signal });
  if (!response.ok) throw new Error(`${file[1]}: ${response.status}`);
  return response.blob();
}

export async function readPicture(file: TourFile, signal?: AbortSignal): Promise<ImageBitmap> {
  const blob = await read(file, signal);
  signal?.throwIfAborted();
  return createImageBitmap(blob);
}

export interface Table {
  rows: number;
  columns: number;
  values: Int32Array;
}

/** Tables of integers, as `panoplace/formats/webtour/packing.py` describes them. */
export async function readTables(file: TourFile): Promise<Table[]> {
  const stream = (await read(file)).stream().pipeThrough(new DecompressionStream("deflate"));
  const numbers = new Int32Array(await new Response(stream).arrayBuffer());
  const at = (index: number) => numbers[index] ?? 0;
  for (let i = 1; i < numbers.length; i++) numbers[i] = at(i) + at(i - 1);
  const tables: Table[] = [];
  let start = 1 + 2 * at(0);
  for (let i = 0; i < at(0); i++) {
    const [rows, columns] = [at(1 + 2 * i), at(2 + 2 * i)];
    tables.push({ rows, columns, values: numbers.subarray(start, start + rows * columns) });
    start += rows * columns;
  }
  return tables;
}
