/** Orders a WebAssembly module's functions for gzip, which finds a repeat only within the last 32 kB. */

const HEADER_BYTES = 8;
const CODE_SECTION = 10;
/** Two functions are alike if they share runs of this many bytes. */
const RUN_BYTES = 8;
/** A run that more functions share says nothing about any of them. */
const MOST_SHARERS = 60;
/** How far back a function looks for its like. */
const WINDOW_BYTES = 28_000;

function functionBodies(module: Uint8Array): Uint8Array[] {
  let at = HEADER_BYTES;
  const number = (): number => {
    const byte = module[at++] ?? 0;
    return byte < 128 ? byte : byte - 128 + 128 * number();
  };
  const sized = (): Uint8Array => {
    const size = number();
    at += size;
    return module.subarray(at - size, at);
  };
  while (at < module.length && number() !== CODE_SECTION) sized();
  number();
  return Array.from({ length: number() }, sized);
}

/** The hashes of a quarter of a body's runs, the same quarter in every body. */
function runsOf(body: Uint8Array): Set<number> {
  const runs = new Set<number>();
  for (let at = 0; at + RUN_BYTES < body.length; at++) {
    const hash = body.subarray(at, at + RUN_BYTES).reduce((sum, byte) => Math.imul(sum, 16777619) ^ byte, 0);
    if ((hash >>> 7) % 4 === 0) runs.add(hash);
  }
  return runs;
}

/** By function: its place, when each is followed by the one most like the last few. */
function places(bodies: Uint8Array[]): number[] {
  const all = bodies.map((body) => ({ bytes: body.length, runs: runsOf(body), likeness: 0, place: 0 }));
  const sharers = new Map<number, typeof all>();
  for (const own of all) for (const run of own.runs) sharers.get(run)?.push(own) ?? sharers.set(run, [own]);
  const [left, window, inWindow] = [new Set(all), all.slice(0, 0), new Map<number, number>()];
  const count = ({ runs }: (typeof all)[number], step: 1 | -1): void => {
    for (const run of runs) {
      const [before, others] = [inWindow.get(run) ?? 0, sharers.get(run) ?? []];
      inWindow.set(run, before + step);
      if (Math.min(before, before + step) > 0 || others.length >= MOST_SHARERS) continue;
      for (const other of others) other.likeness += step / others.length / Math.sqrt(other.runs.size + 4);
    }
  };
  for (let bytes = 0; left.size > 0; ) {
    const next = [...left].reduce((best, other) => (other.likeness > best.likeness ? other : best));
    next.place = all.length - left.size;
    left.delete(next);
    window.push(next);
    count(next, 1);
    bytes += next.bytes;
    while (bytes > WINDOW_BYTES && window.length > 1) {
      const oldest = window.shift() ?? next;
      count(oldest, -1);
      bytes -= oldest.bytes;
    }
  }
  return all.map(({ place }) => place);
}

const leb = (value: number): number[] => (value < 128 ? [value] : [128 + (value % 128), ...leb(value >> 7)]);
const withSize = (bytes: number[]): number[] => [...leb(bytes.length), ...bytes];
const text = (value: string): number[] => withSize([...Buffer.from(value)]);

/** The module, which must have no names, with names that sort its functions by likeness. */
export function namedByLikeness(module: Buffer<ArrayBuffer>): Buffer {
  const imports = WebAssembly.Module.imports(new WebAssembly.Module(module));
  const first = imports.filter(({ kind }) => kind === "function").length;
  const names = places(functionBodies(module)).map((place, index) => [
    ...leb(first + index),
    ...text(`f${`${place}`.padStart(6, "0")}`),
  ]);
  const functionNames = [1, ...withSize([...leb(names.length), ...names.flat()])];
  return Buffer.concat([module, Buffer.from([0, ...withSize([...text("name"), ...functionNames])])]);
}
