import { expect, test } from "vitest";
import { allSaved, isWaiting, save, trouble } from "../../www/shared/storage/writer.ts";

test("a run that stores faster than the disk can write holds nobody up", async () => {
  const ENDLESS = 100;
  let checkpoints = 0;
  const checkpoint = async (): Promise<void> => {
    if (++checkpoints < ENDLESS) void save("run", () => checkpoint());
  };
  void save("run", checkpoint);
  expect(await save("study", async () => {})).toBe(true);
  expect(checkpoints).toBeLessThan(5);
  while (isWaiting("run")) await allSaved();
  expect(checkpoints).toBe(ENDLESS);
});

test("a refused write is reported, holds up no other, and is tried again", async () => {
  let isFull = true;
  void save("large", async () => {
    if (isFull) throw new DOMException("Refused", "QuotaExceededError");
  });
  expect(await save("small", async () => {})).toBe(false);
  expect([trouble.value, isWaiting("large"), isWaiting("small")]).toEqual(["full", true, false]);
  isFull = false;
  expect(await allSaved()).toBe(true);
  expect([trouble.value, isWaiting("large")]).toEqual([null, false]);
});
