/** Progress on standard error: one line that is rewritten on a terminal, and a line a second elsewhere. */
export class ProgressLine {
  private shownMs = Number.NEGATIVE_INFINITY;

  show(line: string): void {
    const { isTTY, columns } = process.stderr;
    if (performance.now() - this.shownMs < (isTTY ? 100 : 1000)) return;
    this.shownMs = performance.now();
    process.stderr.write(isTTY ? `\r\x1b[K${line.slice(0, columns - 1)}` : `${line}\n`);
  }

  /** Writes a line that later progress does not replace. */
  keep(line: string): void {
    this.clear();
    process.stderr.write(`${line}\n`);
  }

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
  }
}
