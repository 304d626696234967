/** Files on their way into the page, and out of it. */

import { readFileSync } from "node:fs";
import type { Locator, Page } from "@playwright/test";

/** Files as name and text. */
export type Texts = Record<string, string>;

/** Presses a control, and reads the file that it downloads. */
export async function downloadFrom(control: Locator): Promise<{ name: string; bytes: Buffer; text: string }> {
  const [download] = await Promise.all([control.page().waitForEvent("download"), control.click()]);
  const bytes = readFileSync(await download.path());
  return { name: download.suggestedFilename(), bytes, text: bytes.toString() };
}

/** Presses a control, and answers the file picker that it opens. */
export async function pickWith(control: Locator, files: Record<string, string | Buffer>): Promise<void> {
  const [picker] = await Promise.all([control.page().waitForEvent("filechooser"), control.click()]);
  await picker.setFiles(
    Object.entries(files).map(([name, content]) => ({
      name,
      mimeType: "text/plain",
      buffer: Buffer.from(content),
    })),
  );
}

export function dropOn(target: Locator, files: Texts): Promise<void> {
  return target.evaluate((element, files) => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of Object.entries(files)) dataTransfer.items.add(new File([text], name));
    element.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, files);
}

export function paste(page: Page, text: string): Promise<void> {
  return page.getByRole("textbox", { name: "Paste a case" }).evaluate((element, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, text);
}
