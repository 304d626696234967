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

/** New values, by path. */
export type Changes = Record<string, unknown>;

export function withChanges<Root>(root: Root, changes: Changes): Root {
  return Object.entries(changes).reduce((changed, [path, value]) => withValue(changed, path, value), root);
}

/** Whether plain data is alike throughout. A field that is left out counts as null, as in a study file. */
export function isEqual(a: unknown, b: unknown): boolean {
  if (a === b || (a == null && b == null)) return true;
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return false;
  if (Array.isArray(a) || Array.isArray(b)) {
    const areLists = Array.isArray(a) && Array.isArray(b) && a.length === b.length;
    return areLists && a.every((item, index) => isEqual(item, b[index]));
  }
  return Object.keys({ ...a, ...b }).every((key) => isEqual((a as Branch)[key], (b as Branch)[key]));
}
