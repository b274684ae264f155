import { classesIn } from '../classes/class-info';
import { holdsWord } from '../classes/word-index';
import { groupBy } from '../workspace/collections';
import { isGenerated } from '../workspace/generated';
import { isTooDeep, type ParseProblem, TOO_DEEP } from '../workspace/parse';
import { isWithin } from '../workspace/paths';
import { excerpt } from '../workspace/text';
import { fileOf, lineOf, type TextFile } from '../workspace/text-file';
import { extentOf, type Found } from './baseline';
import { otherBuildsOf } from './builds';
import type { ClassPlace, Finding, Notice, UnresolvedBase } from './finding';
import { covers, IGNORE_MARK, type IgnoreComment, ignoreCommentsIn } from './ignore-comments';
import type { Rule, RuleContext, Violation } from './rule';
import { RULES } from './rules';

export interface ActiveRule {
  readonly rule: Rule;
  readonly severity: 'error' | 'warning';
}

export interface FileResult {
  readonly findings: (Found & Pick<Violation, 'fix' | 'suggestion'>)[];
  readonly unresolved: UnresolvedBase[];
  readonly notices: Notice[];
  readonly ignored: number;
  readonly isAudited: boolean;
}

export function checkFile(
  file: TextFile,
  rules: readonly ActiveRule[],
  context: RuleContext,
): FileResult {
  const name = context.graph.workspace.relative(file.path);
  if (file.problem) return notAudited(file, name, file.problem);
  try {
    return applyRules(file, name, rules, context);
  } catch (error) {
    if (!isTooDeep(error)) throw error;
    return notAudited(file, name, { ...TOO_DEEP, message: 'The code is too deep to follow.' });
  }
}

function applyRules(
  file: TextFile,
  name: string,
  rules: readonly ActiveRule[],
  context: RuleContext,
): FileResult {
  const wanted = rules.filter(({ rule }) => rule.words.some((word) => holdsWord(file, word)));
  const comments = file.text.includes(IGNORE_MARK) ? ignoreCommentsIn(file) : [];
  const used = new Set<IgnoreComment>();
  const findings: FileResult['findings'] = [];
  let ignored = 0;
  const builds = [context, ...otherBuildsOf(file, context)];
  const whyNotFixed = whyNotOursToFix(file, builds);
  for (const active of wanted) {
    for (const [found, build] of violationsIn(file, active.rule, builds)) {
      const violation =
        found.fix && whyNotFixed ? { ...found, fix: undefined, whyNotFixed } : found;
      const covering = comments.filter((comment) =>
        covers(comment, active.rule.name, violation.node),
      );
      covering.forEach((comment) => used.add(comment));
      if (covering.length) ignored++;
      else
        findings.push({
          finding: toFinding(active, violation, file, build),
          extent: extentOf(context.graph.workspace, violation),
          fix: violation.fix,
          suggestion: violation.suggestion,
        });
    }
  }
  const notices = comments
    .filter((comment) => !used.has(comment))
    .flatMap((comment) => unusedNotice(comment, name, rules));
  return {
    findings,
    unresolved: unresolvedIn(file, context),
    notices,
    ignored,
    isAudited: true,
  };
}

/** At each place, the gravest violation that any build has. */
function violationsIn(
  file: TextFile,
  rule: Rule,
  builds: readonly RuleContext[],
): [Violation, RuleContext][] {
  const rankOf = ({ atMost }: Violation): number => [undefined, 'warning', 'info'].indexOf(atMost);
  const all = builds.flatMap((build) =>
    rule.check(file, build).map((found): [Violation, RuleContext] => [found, build]),
  );
  return [...groupBy(all, ([{ node }]) => node).values()].flatMap((atPlace) => {
    const [gravest] = [...atPlace].sort(([a], [b]) => rankOf(a) - rankOf(b));
    return atPlace.filter(([, build]) => build === gravest?.[1]);
  });
}

function whyNotOursToFix(file: TextFile, builds: readonly RuleContext[]): string | undefined {
  if (builds.length > 1) return 'another build gives a class of this file another base';
  if (builds.some(({ graph }) => !isWithin(graph.workspace.root, file.path)))
    return 'the file is outside the workspace';
  return isGenerated(file) ? 'the file is generated' : undefined;
}

const PROBLEM_NOTICES = {
  syntax: { kind: 'syntax-error', advice: 'The file was not audited.' },
  limit: { kind: 'over-limit', advice: 'It was not audited: split it, or list it under exclude.' },
  unreadable: { kind: 'unreadable', advice: 'It was not audited.' },
} as const;

function notAudited(file: TextFile, name: string, problem: ParseProblem): FileResult {
  const { kind, advice } = PROBLEM_NOTICES[problem.kind];
  const place = problem.kind === 'syntax' && { line: file.locate(problem.position).line };
  const notice = { kind, file: name, ...place, message: `${problem.message} ${advice}` };
  return { findings: [], unresolved: [], notices: [notice], ignored: 0, isAudited: false };
}

function unusedNotice(
  { rules: names, line }: IgnoreComment,
  file: string,
  active: readonly ActiveRule[],
): Notice[] {
  const unknown = names.find((name) => !RULES.some((rule) => rule.name === name));
  const isOn = (name: string): boolean => active.some(({ rule }) => rule.name === name);
  const usual = RULES.filter(({ severity }) => severity !== 'off').map(({ name }) => name);
  if (!unknown && !(names.length ? names : usual).every(isOn)) return [];
  const message = unknown
    ? `This ${IGNORE_MARK} comment names "${unknown}", which is no rule.`
    : `This ${IGNORE_MARK} comment hides nothing. Remove it.`;
  return [{ kind: 'unused-ignore', file, line, message }];
}

function unresolvedIn(file: TextFile, { graph }: RuleContext): UnresolvedBase[] {
  return classesIn(file).flatMap((info) => {
    // A gap above another of the workspace's classes is listed for that class.
    let link = graph.chainOf(info);
    while (link.parent && (link.parent.isAppliedMixin || !link.parent.info.isOwn))
      link = link.parent;
    const base = link.info.baseExpression;
    if (link.gap?.kind !== 'unresolved' || !base) return [];
    return {
      file: graph.workspace.relative(file.path),
      line: lineOf(info.nameNode),
      class: info.name,
      base: excerpt((link.isAppliedMixin ? (info.baseExpression ?? base) : base).getText()),
      reason: link.gap.reason,
    };
  });
}

function toFinding(
  { rule, severity }: ActiveRule,
  violation: Violation,
  file: TextFile,
  { graph }: RuleContext,
): Finding {
  const { workspace } = graph;
  const { node, owner, base } = violation;
  const classPlace = (name: string, at: Violation['node']): ClassPlace => {
    const place = workspace.placeOf(at);
    return { class: name, file: place.file, line: place.line };
  };
  const links = base && owner ? graph.chainOf(owner).links : [];
  const end = file.locate(node.end);
  return {
    rule: rule.name,
    severity: violation.atMost ?? severity,
    ...workspace.placeOf(node),
    endLine: end.line,
    endColumn: end.column,
    ...excerptOf(violation),
    class: owner?.name ?? '',
    method: violation.member,
    ...(base && {
      base: classPlace(base.link.info.name, base.member.node.name),
      chain: links
        .slice(0, links.indexOf(base.link) + 1)
        .map(({ info }) => classPlace(info.name, info.nameNode)),
    }),
    message: violation.message,
    advice: violation.whyNotFixed
      ? `${violation.advice} --fix leaves it, as ${violation.whyNotFixed}.`
      : violation.advice,
    related: (violation.related ?? []).map((related) => ({
      ...workspace.placeOf(related.node),
      ...(related.label && { label: related.label }),
      ...excerptOf(related),
      message: related.message,
    })),
    fixable: violation.fix !== undefined,
  };
}

function excerptOf({ excerpt: node }: Pick<Violation, 'excerpt'>): Pick<Finding, 'excerpt'> {
  return node
    ? { excerpt: { line: lineOf(node), endLine: fileOf(node).locate(node.end).line } }
    : {};
}
