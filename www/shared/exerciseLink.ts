import { href } from "./router.ts";

/** The route within a pasted link to an exercise, if the text is one. */
export function exerciseRouteIn(text: string): string | undefined {
  return /^\S*?(#\/learn\/\S+)$/.exec(text.trim())?.[1];
}

/** The route of an exercise that travels in its link. `packed` comes from the engine. */
export function exerciseRoute(packed: string, variant?: number): string {
  return href("learn/shared", { variant, exercise: packed });
}
