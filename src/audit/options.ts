import { libraryOf } from '../known/rows';
import { isRecord } from '../workspace/collections';
import { disk } from '../workspace/file-system';
import { globMatcher, resolvePath } from '../workspace/paths';
import { UsageError } from '../workspace/usage-error';
import type { ActiveRule } from './check-file';
import type { RuleName, RuleSetting } from './finding';
import type { RuleOptions } from './rule';
import { RULES } from './rules';

export interface AuditOptions {
  /** What other paths, and those of the result, are relative to. Default: the current folder. */
  readonly workspaceRoot?: string;
  /** Audited: what these include or reference, and all that those files import. */
  readonly tsConfig: string | readonly string[];
  /** Globs of files not to report on. They still serve as bases. */
  readonly exclude?: readonly string[];
  /** Further methods that must call super: `name` or `Class.name`. */
  readonly methods?: readonly string[];
  /** Classes that nothing new may extend, for the rule `retired-base`: `Name` or `file#Name`. */
  readonly retiredBases?: readonly string[];
  /** A team's own streams and resources: each name with `"stream"`, or the methods that release it. */
  readonly resources?: Readonly<Record<string, string | readonly string[]>>;
  readonly rules?: Readonly<Partial<Record<RuleName, RuleSetting>>>;
  /** End leaks and insert missing super calls, where that is shown to do no harm. */
  readonly fix?: boolean;
  /** A file of accepted findings. Default: lifeguard-baseline.json, if it exists. */
  readonly baseline?: string;
  /** Write the present findings to the baseline. */
  readonly updateBaseline?: boolean;
}

/** What may differ from one project's target to the next. */
export interface TargetOptions extends Partial<
  Omit<AuditOptions, 'workspaceRoot' | 'fix' | 'updateBaseline'>
> {
  readonly force?: boolean;
  readonly quiet?: boolean;
  readonly maxWarnings?: number;
}

export function rootOf({ workspaceRoot = '.' }: Pick<AuditOptions, 'workspaceRoot'>): string {
  return disk.realPath(resolvePath(process.cwd(), workspaceRoot));
}

export function stringList(option: string, value: unknown): string[] {
  const list: unknown[] = [value ?? []].flat();
  if (list.every((item) => typeof item === 'string' && item.trim())) return list as string[];
  throw new UsageError(
    `The option ${option} takes strings that are not empty, but got ${JSON.stringify(value)}.`,
  );
}

export function tsConfigPaths(root: string, tsConfig: unknown): string[] {
  const paths = stringList('tsConfig', tsConfig)
    .flatMap((entry) => (disk.isFile(resolvePath(root, entry)) ? entry : entry.split(',')))
    .map((path) => disk.realPath(resolvePath(root, path.trim())));
  if (!paths.length) throw new UsageError('The option tsConfig is required.');
  return paths;
}

export const RULE_OPTIONS = ['methods', 'retiredBases', 'resources'] as const;
type RuleOption = (typeof RULE_OPTIONS)[number];

export function ruleOptionsOf(options: Partial<Record<RuleOption, unknown>>): RuleOptions {
  const names = (option: RuleOption, form: RegExp, examples: string): string[] => {
    const list = stringList(option, options[option]).flatMap((entry) =>
      entry.split(',').map((name) => name.trim()),
    );
    const bad = list.find((name) => !form.test(name));
    if (bad === undefined) return list;
    throw new UsageError(`The option ${option} takes names such as ${examples}, but got "${bad}".`);
  };
  return {
    methods: names('methods', /^([\p{IDC}$]+\.)?[\p{IDC}$]+$/u, '"close" or "Store.close"'),
    retiredBases: names('retiredBases', /^(.+#)?[\p{IDC}$]+$/u, '"Base" or "src/base.ts#Base"'),
    ...teamRows(options.resources ?? {}),
  };
}

function teamRows(entries: unknown): Pick<RuleOptions, 'resources' | 'streams'> {
  const example = '{ "@acme/maps#createMap": "dispose", "Bus.events$": "stream" }';
  if (!isRecord(entries))
    throw new UsageError(`The option resources takes an object, such as ${example}.`);
  const rows = Object.entries(entries).map(([key, value]) => {
    const [, library = '', holder, name] =
      /^(?:([^#\s]+)#)?(?:([\p{IDC}$]+)\.)?([\p{IDC}$]+)$/u.exec(key) ?? [];
    const releasedBy = [value].flat();
    const isName = (item: unknown): item is string =>
      typeof item === 'string' && /^[\p{IDC}$]+$/u.test(item);
    if (!name || !releasedBy.length || !releasedBy.every(isName))
      throw new UsageError(
        `The entry ${JSON.stringify(key)}: ${JSON.stringify(value)} of resources must give a name or a Class.member, after any "package#", either "stream" or the methods that release it, as in ${example}.`,
      );
    const holders = holder === undefined ? undefined : [holder];
    return { library: libraryOf(library), holders, names: [name], releasedBy };
  });
  const streams = rows.filter(({ releasedBy }) => releasedBy.includes('stream'));
  return {
    resources: rows.filter((row) => !streams.includes(row)),
    streams: streams.map((row) => ({ ...row, kind: 'events', retainer: 'application' })),
  };
}

export function excludeMatcher(exclude: unknown): (file: string) => boolean {
  return globMatcher(stringList('exclude', exclude));
}

export function warningLimit(maxWarnings: unknown = -1): number {
  // The CLI turns a flag that is no number into NaN, or null, and lets it through.
  if (typeof maxWarnings !== 'number' || !Number.isInteger(maxWarnings) || maxWarnings < -1)
    throw new UsageError('The option maxWarnings takes a whole number, or -1 for no limit.');
  return maxWarnings < 0 ? Infinity : maxWarnings;
}

export function activeRules(settings: unknown = {}): ActiveRule[] {
  if (!isRecord(settings))
    throw new UsageError(
      'The option rules takes an object, such as { "unsafe-take-until": "off" }.',
    );
  for (const [name, setting] of Object.entries(settings)) {
    if (!RULES.some((rule) => rule.name === name)) {
      throw new UsageError(
        `There is no rule "${name}". The rules are: ${RULES.map((rule) => rule.name).join(', ')}.`,
      );
    }
    if (setting !== 'error' && setting !== 'warning' && setting !== 'off') {
      throw new UsageError(
        `The rule ${name} takes "error", "warning" or "off", but got ${JSON.stringify(setting)}.`,
      );
    }
  }
  return RULES.flatMap((rule) => {
    const severity = (settings[rule.name] as RuleSetting | undefined) ?? rule.severity;
    return severity === 'off' ? [] : [{ rule, severity }];
  });
}
