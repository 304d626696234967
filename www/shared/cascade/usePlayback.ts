/** The playhead of a replay. Position 0 is the intact grid. */

import { useEffect, useLayoutEffect, useState } from "preact/hooks";

/** Long enough to see what trips and to read most of why. */
const STEP_MS = 2600;

export interface Playback {
  position: number;
  last: number;
  playing: boolean;
  /** Pauses there. */
  seek(position: number): void;
  /** Plays or pauses. At the end it starts again. */
  toggle(): void;
}

export function allowsMotion(): boolean {
  return !matchMedia("(prefers-reduced-motion: reduce)").matches;
}

/** Starts at the trigger whenever `subject` changes, and plays on if `autoplay` and the user allows motion. */
export function usePlayback(last: number, subject: unknown, autoplay: boolean): Playback {
  const [head, setHead] = useState({ position: 0, playing: false });
  const position = Math.min(head.position, last);
  const playing = head.playing && position < last;

  useLayoutEffect(() => {
    setHead({ position: autoplay ? 1 : Number.POSITIVE_INFINITY, playing: autoplay && allowsMotion() });
  }, [subject]);

  useEffect(() => {
    if (!playing) return;
    const wait = position === 0 ? STEP_MS / 3 : STEP_MS;
    const timer = setTimeout(() => setHead({ position: position + 1, playing: true }), wait);
    return () => clearTimeout(timer);
  }, [playing, position, subject]);

  return {
    position,
    last,
    playing,
    seek: (to) => setHead({ position: Math.min(Math.max(to, 0), last), playing: false }),
    toggle: () => setHead({ position: position === last ? 0 : position, playing: !playing }),
  };
}
