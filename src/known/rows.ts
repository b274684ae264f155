/** A function, class or member that a package, the language or the browser declares. */
export interface LibraryName {
  /** The package without any subpath, such as `@angular/common`, or `BUILT_IN`. */
  readonly library: string;
  /** The type that has the member: the one that declares it, or the one that the code names. */
  readonly holder: string | undefined;
  readonly name: string;
}

/** The library names that a row of a table applies to. */
export interface Row {
  readonly library: string;
  /** Absent for a function, and where no other type of the library has a member of these names. */
  readonly holders?: readonly string[];
  /** Absent for every member of the holders. */
  readonly names?: readonly string[];
}

/** The first row that applies to a name. */
export function rowFor<Found extends Row>(
  rows: readonly Found[],
  { library, holder, name }: LibraryName,
): Found | undefined {
  return rows.find(
    (row) =>
      row.library === library &&
      (row.names?.includes(name) ?? true) &&
      (row.holders?.includes(holder ?? '') ?? true),
  );
}

/** `@angular/core` for `@angular/core/rxjs-interop`. */
export function libraryOf(specifier: string): string {
  return /^(?:@[^/]+\/)?[^/]*/.exec(specifier)?.[0] ?? specifier;
}

/** Splits a text into names, so that a long row stays easy to read. */
export function words(text: string): string[] {
  return text.trim().split(/\s+/);
}
