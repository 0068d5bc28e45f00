// Orders text as people do, with 2 before 10.

let collator: Intl.Collator | undefined;

export function alphabetically(a: string, b: string): number {
  // The first one loads the collation tables, which a start should not wait for.
  collator ??= new Intl.Collator("en", { numeric: true });
  return collator.compare(a, b);
}
