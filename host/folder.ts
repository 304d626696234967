/** Which files of a folder are a network's tables, for both hosts. */

const TABLE_FILE = /^[^.~].*\.(csv|tsv|xlsx)$/i;
/** Where RTS-GMLC keeps its tables, and its time series. */
const RTS_TABLES = "SourceData";
const RTS_SERIES = "timeseries_data_files";

/** The names in the folder at this path below the one that was opened. None if it is no folder. */
type Lister = (path: string[]) => Promise<string[]>;

async function filesAt(list: Lister, path: string[], pattern: RegExp): Promise<string[][]> {
  const names = (await list(path)).filter((name) => pattern.test(name));
  return names.sort().map((name) => [...path, name]);
}

/** Each table's path below the folder. Of RTS-GMLC's series, only the hourly ones are taken. */
export async function tablesIn(list: Lister): Promise<string[][]> {
  if (!(await list([])).includes(RTS_TABLES)) return filesAt(list, [], TABLE_FILE);
  const kinds = await filesAt(list, [RTS_SERIES], /^[^.]/);
  const series = await Promise.all(kinds.map((kind) => filesAt(list, kind, /^DAY_AHEAD.*\.csv$/)));
  return [...(await filesAt(list, [RTS_TABLES], TABLE_FILE)), ...series.flat()];
}
