/** A project as its host reads it, with nothing checked yet. */
export interface DeclaredProject {
  readonly name: string;
  readonly root: string;
  /** The angular.json, project.json or package.json that declares it. */
  readonly file: string;
  readonly isLibrary: boolean;
  readonly targets: readonly DeclaredTarget[];
}

export type Options = Readonly<Record<string, unknown>>;

export interface DeclaredTarget {
  readonly name: string;
  readonly builder: string | undefined;
  readonly options: Options;
  readonly configurations: Readonly<Record<string, Options>>;
  /** The configurations that apply where none is asked for, in order. */
  readonly defaultConfigurations: readonly string[];
}
