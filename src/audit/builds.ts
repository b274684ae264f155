import { ClassGraph } from '../classes/class-graph';
import { classesIn } from '../classes/class-info';
import { memoized } from '../classes/memo';
import { replacedSources } from '../classes/replaced-code';
import { unique } from '../workspace/collections';
import type { Replacement } from '../workspace/projects';
import type { TextFile } from '../workspace/text-file';
import type { TsConfig } from '../workspace/tsconfig';
import { type RuleContext, ruleContext } from './rule';

/**
 * The workspace as other builds see it, where they give a class of this file another base: by
 * `fileReplacements`, or by the `paths` of another tsconfig. An override may do harm only there.
 */
export function otherBuildsOf(file: TextFile, context: RuleContext): RuleContext[] {
  const { graph } = context;
  const { workspace } = graph;
  const subclasses = classesIn(file).filter(({ extendsClause }) => extendsClause);
  const files = unique(
    subclasses.flatMap((info) => graph.chainOf(info).classes.map((each) => each.file)),
  );
  const isSwapped = files.some((each) => each !== file && replacedSources(workspace).has(each));
  const isAmbiguous = files.some((each) => workspace.ambiguousImportsOf(each).length);
  return [
    ...(isSwapped ? workspace.replacements : []),
    ...(isAmbiguous ? workspace.configsOf(file).slice(1) : []),
  ].map((variant) => contextFor(context, variant));
}

const contextFor = memoized((context: RuleContext, variant: Replacement | TsConfig) => {
  const { workspace } = context.graph;
  const view =
    'replaced' in variant
      ? workspace.viewOf(workspace.configs, variant)
      : workspace.viewOf([variant]);
  return ruleContext(new ClassGraph(view), context);
});
