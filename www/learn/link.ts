import { href } from "../app/router.ts";

/** The route of an exercise that travels in its link. `packed` comes from the engine. */
export function exerciseRoute(packed: string, variant?: number): string {
  return href("learn/shared", { variant, exercise: packed });
}
