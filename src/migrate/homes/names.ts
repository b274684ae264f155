import { bindingText } from '../../classes/angular';
import { classesIn } from '../../classes/class-info';
import { sourcesWithWord } from '../../classes/word-index';
import { isAngularHook } from '../../known/hooks';
import { directoryOf } from '../../workspace/paths';
import { firstFree, wordPattern } from '../../workspace/text';
import { UsageError } from '../../workspace/usage-error';
import type { Migration } from '../migration';
import type { Selection } from './selection';

export interface Names {
  readonly service: string;
  readonly path: string;
  /** The member through which the components reach the service. */
  readonly field: string;
}

const RESERVED_IN_TEMPLATES = [
  'this',
  'let',
  'as',
  'if',
  'else',
  'in',
  'of',
  'typeof',
  'void',
  'null',
  'undefined',
  'true',
  'false',
  'constructor',
];

export function chooseNames(
  migration: Migration,
  { base, isWhole, moved }: Selection,
  given: string | undefined,
): Names {
  const { graph, workspace } = migration;
  const hasTypeSuffix = usesTypeSuffix(migration, base.file.path);
  const pathOf = (service: string): string => {
    const dashed = service
      .replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, '$1$3-$2$4')
      .toLowerCase();
    return `${directoryOf(base.file.path)}/${hasTypeSuffix ? `${dashed.replace(/-service$/, '')}.service` : dashed}.ts`;
  };
  const isFree = (name: string): boolean =>
    !workspace.fs.isFile(pathOf(name)) &&
    !sourcesWithWord(graph, name).some(
      (file) => file === base.file || classesIn(file).some((info) => info.name === name),
    );
  if (given !== undefined && !/^[A-Za-z_][\w$]*$/.test(given))
    throw new UsageError(
      `The option name takes the name of a class, such as WindowSizeService, but got "${given}".`,
    );
  if (given !== undefined && !isFree(given))
    throw new UsageError(
      `The name ${given}, or the file ${workspace.relative(pathOf(given))}, is taken.`,
    );

  const concern = isWhole ? '' : ([...moved].find(({ name }) => !isAngularHook(name))?.name ?? '');
  const stem =
    concern.replace(/\W|^[#$_\d]+/g, '').replace(/^./, (first) => first.toUpperCase()) ||
    base.name.replace(/(Abstract|Base|Component|Directive)(?=[A-Z]|$)/g, '') ||
    'ViewState';
  const service = given ?? firstFree([`${stem}Service`, `${stem}ViewService`], isFree);

  const family = graph.relativesOf(base);
  const templates = family.filter(({ isOwn }) => isOwn).map((info) => bindingText(graph, info));
  const long = service.replace(/^[A-Z]+(?![a-z])|^./, (first) => first.toLowerCase());
  const field = firstFree([long.replace(/(?<=.)Service$/, ''), long], (name) => {
    const word = wordPattern([name]);
    return (
      !RESERVED_IN_TEMPLATES.includes(name) &&
      !family.some(({ members }) => members.has(name)) &&
      !templates.some((text) => word.test(text))
    );
  });
  return { service, path: pathOf(service), field };
}

/** Whether files are named `cart.service.ts`, as before Angular 20, or `cart-service.ts`. */
function usesTypeSuffix({ graph }: Migration, basePath: string): boolean {
  const paths = sourcesWithWord(graph, 'Injectable').map(({ path }) => path);
  const [dotted, dashed] = [/\.service\.ts$/, /-service\.ts$/].map(
    (pattern) => paths.filter((path) => pattern.test(path)).length,
  );
  if (dotted !== dashed) return (dotted ?? 0) > (dashed ?? 0);
  return [basePath, ...sourcesWithWord(graph, 'Component').map(({ path }) => path)].some((path) =>
    /\.(component|directive)\.ts$/.test(path),
  );
}
