import { lineStart } from '../edit/file-style';
import { cached } from '../workspace/collections';
import type { TextFile } from '../workspace/text-file';

// What the text of a file plainly says of its fields.

const TYPED_FIELD =
  /(?:private|protected|public|readonly) ([\w$]+)(?:\s*:\s*(\w+)\s*[,)]|\s*=\s*inject\((\w+)\))|@(?:View|Content)Child(?:ren)?\([^()]*\) ([\w$]+)[!?]?: (\w+)/g;
/** It starts from the value, which is much rarer than a name. */
const OWN_FORM =
  /=\s*(?:new (?:Untyped)?Form\w+|this\.\w*(?:fb|[bB]uilder)\.(?:nonNullable\.)?(?:group|control|array))\b/g;
const ASSIGNED_NAME = /([\w$]+)(?:\s*:[^=;\n]*)?\s*$/;

const typesByFile = new WeakMap<TextFile, Map<string, string>>();
const formsByFile = new WeakMap<TextFile, Set<string>>();

/** The type's name for each field that is injected or queried. Where a name recurs, the first counts. */
export function fieldTypesIn(file: TextFile): ReadonlyMap<string, string> {
  return cached(typesByFile, file, () => {
    const entries = [...file.text.matchAll(TYPED_FIELD)].map(
      ([, name, declared, injected, query = '', queried = '']) =>
        [name ?? query, declared ?? injected ?? queried] as const,
    );
    return new Map(entries.reverse());
  });
}

/** The names that are given a new form. */
export function ownFormsIn(file: TextFile): ReadonlySet<string> {
  const { text } = file;
  return cached(formsByFile, file, () => {
    const names = [...text.matchAll(OWN_FORM)].flatMap(
      ({ index }) => ASSIGNED_NAME.exec(text.slice(lineStart(text, index), index))?.[1] ?? [],
    );
    return new Set(names);
  });
}
