/**
 * A browser keeps one storage for each host, so two copies of the site would share it.
 * Each names what it keeps by its own folder.
 */
export function siteKey(name: string): string {
  return `${name} ${new URL(".", location.href).pathname}`;
}
