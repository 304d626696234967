/** The files of a drop. A folder stands for its tables. */

import { tablesIn } from "../../host/folder.ts";

function folderAt(root: FileSystemDirectoryEntry, path: string[]): Promise<FileSystemDirectoryEntry> {
  if (path.length === 0) return Promise.resolve(root);
  return new Promise((resolve, reject) =>
    root.getDirectory(path.join("/"), {}, (entry) => resolve(entry as FileSystemDirectoryEntry), reject),
  );
}

/** A reader gives its entries a batch at a time. */
async function namesIn(folder: FileSystemDirectoryEntry): Promise<string[]> {
  const [reader, names] = [folder.createReader(), [] as string[]];
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (batch.length === 0) return names;
    names.push(...batch.map((entry) => entry.name));
  }
}

function fileAt(root: FileSystemDirectoryEntry, path: string[]): Promise<File> {
  return new Promise((resolve, reject) =>
    root.getFile(path.join("/"), {}, (entry) => (entry as FileSystemFileEntry).file(resolve, reject), reject),
  );
}

export async function droppedFiles(transfer: DataTransfer | null): Promise<File[]> {
  const entry = transfer?.items.length === 1 ? transfer.items[0]?.webkitGetAsEntry() : null;
  if (!entry?.isDirectory) return [...(transfer?.files ?? [])];
  const root = entry as FileSystemDirectoryEntry;
  const paths = await tablesIn((path) => folderAt(root, path).then(namesIn, () => []));
  if (paths.length === 0) throw new Error(`The folder ${root.name} holds no CSV or XLSX tables.`);
  return Promise.all(paths.map((path) => fileAt(root, path)));
}
