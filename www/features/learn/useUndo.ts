import { useLayoutEffect, useState } from "preact/hooks";
import { ownWork } from "../../shared/state/desk.ts";

/** Gives the header's Undo and Redo to one value. Returns the setter whose steps they retrace. */
export function useUndo<Value>(
  name: string,
  value: Value,
  set: (value: Value) => void,
): (value: Value) => void {
  const [{ past, future }, setSteps] = useState<{ past: Value[]; future: Value[] }>({ past: [], future: [] });
  const move = (to: Value, past: Value[], future: Value[]): void => {
    setSteps({ past, future });
    set(to);
  };
  useLayoutEffect(() => {
    const undo = (): void => move(past.at(-1) as Value, past.slice(0, -1), [value, ...future]);
    const redo = (): void => move(future[0] as Value, [...past, value], future.slice(1));
    ownWork.value = { name, undo: past.length > 0 ? undo : null, redo: future.length > 0 ? redo : null };
    return () => {
      ownWork.value = null;
    };
  }, [name, value, past, future]);
  return (next) => move(next, [...past, value], []);
}
