import { InputError } from "../../host/errors.ts";
import { fixed } from "./format.ts";

/** The engine's own limit, applied here too so that a huge file is never read into memory. */
const MOST_BYTES = 50e6;

export async function readFile(file: File): Promise<Uint8Array> {
  if (file.size > MOST_BYTES)
    throw new InputError(
      `${file.name} is ${fixed(Math.ceil(file.size / 1e6))} MB; the limit is ${MOST_BYTES / 1e6} MB.`,
    );
  try {
    return new Uint8Array(await file.arrayBuffer());
  } catch {
    throw new InputError(`${file.name} cannot be read. If it is a folder, drop the files inside it.`);
  }
}
