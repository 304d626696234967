/** Reads and writes nested data by the dotted paths that the engine's problems carry. */

type Branch = Record<string, unknown>;

export function valueAt(root: unknown, path: string): unknown {
  return path.split(".").reduce((node, key) => (node as Branch | null | undefined)?.[key], root);
}

/** A copy of `root` with one value changed. Everything off the path is shared with the original. */
export function withValue<Root>(root: Root, path: string, value: unknown): Root {
  const rebuild = (node: unknown, [key, ...rest]: string[]): unknown => {
    if (key === undefined) return value;
    const child = rebuild((node as Branch | null | undefined)?.[key], rest);
    return Array.isArray(node) ? node.with(Number(key), child) : { ...(node as Branch), [key]: child };
  };
  return rebuild(root, path.split(".")) as Root;
}

export function isWithin(path: string, ancestor: string): boolean {
  return path === ancestor || path.startsWith(`${ancestor}.`);
}
