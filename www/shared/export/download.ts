/** Hands files to the user. */

const MOST_NAME_LETTERS = 80;
/** A browser may ask where to save before it reads the file. */
const KEPT_MS = 60_000;

const TYPES: Record<string, string> = {
  csv: "text/csv",
  html: "text/html",
  json: "application/json",
  png: "image/png",
  svg: "image/svg+xml",
};

/** Any title as a name that every file system takes. */
export function fileStem(title: string): string {
  const words = title.toLowerCase().match(/[\p{L}\p{M}\p{N}_]+/gu) ?? ["gridwright"];
  return [...words.join("-")].slice(0, MOST_NAME_LETTERS).join("");
}

export function download(title: string, extension: string, content: BlobPart): void {
  const blob = new Blob([content], { type: TYPES[extension] ?? "application/octet-stream" });
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob);
  link.download = `${fileStem(title)}.${extension}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEPT_MS);
}
