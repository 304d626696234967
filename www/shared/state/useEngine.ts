/** Answers that follow their question: asked again whenever it changes, and never out of order. */

import { useLayoutEffect, useMemo, useState } from "preact/hooks";
import { messageOf, Stopped } from "../../../host/errors.ts";
import type { CommandName, RequestOf, ResponseOf } from "../../../host/protocol.ts";
import { pool } from "./engine.ts";

/** Ending a call costs its worker, so one that is no longer wanted has this long to finish by itself. */
const GRACE_MS = 400;

export interface Answer<Value> {
  /** While `pending`, the answer to the question before, so that nothing flickers. */
  value: Value | undefined;
  error: string | undefined;
  pending: boolean;
}

/** Runs `ask` whenever one of `inputs` changes. Null asks nothing. */
export function useAnswer<Value>(
  ask: ((signal: AbortSignal) => Promise<Value>) | null,
  inputs: unknown[],
): Answer<Value> {
  const question = useMemo(() => ({ ask }), [ask === null, ...inputs]);
  const [settled, settle] = useState<{ question: object; value?: Value; error?: string }>();

  useLayoutEffect(() => {
    const controller = new AbortController();
    let wanted = true;
    question.ask?.(controller.signal).then(
      (value) => wanted && settle({ question, value }),
      (error) => wanted && !(error instanceof Stopped) && settle({ question, error: messageOf(error) }),
    );
    return () => {
      wanted = false;
      setTimeout(() => controller.abort(), GRACE_MS);
    };
  }, [question]);

  if (!ask) return { value: undefined, error: undefined, pending: false };
  const pending = settled?.question !== question;
  return { value: settled?.value, error: pending ? undefined : settled.error, pending };
}

/** Runs a short engine command whenever a field of its request changes. Null asks nothing. */
export function useEngine<Name extends CommandName>(
  command: Name,
  request: RequestOf<Name> | null,
): Answer<ResponseOf<Name>> {
  const ask = request && ((signal: AbortSignal) => pool.call(command, request, { signal, urgent: true }));
  return useAnswer(ask, [command, ...Object.values(request ?? {})]);
}
