import { UsageError } from '../workspace/usage-error';
import { templateOf } from './angular';
import type { ClassGraph } from './class-graph';
import { classesIn, type ClassInfo } from './class-info';

/** Each class of a chain is judged with all that it inherits, so the cost outgrows the depth. */
export const MAX_BASES = 110;
/** A migration has Angular's compiler parse every template, several times over. */
const MAX_TEMPLATE_CHARACTERS = 500_000;

/** Refuses a workspace that a migration could not finish in reasonable time and memory. */
export function assertWithinLimits(graph: ClassGraph): void {
  const { workspace } = graph;
  for (const info of workspace.sources.flatMap(classesIn)) {
    const excess = excessOf(graph, info);
    if (excess)
      throw new UsageError(`${workspace.relative(info.file.path)}: ${excess} Nothing was changed.`);
  }
}

function excessOf(graph: ClassGraph, info: ClassInfo): string | undefined {
  if (graph.chainOf(info).links.length - 1 > MAX_BASES)
    return `${info.name} has more than ${MAX_BASES} base classes above it, which is the limit of a migration. Shorten the chain.`;
  const template = templateOf(graph, info);
  return template && 'text' in template && template.text.length > MAX_TEMPLATE_CHARACTERS
    ? `The template of ${info.name} is longer than ${MAX_TEMPLATE_CHARACTERS} characters, which is the limit of a migration. Split it.`
    : undefined;
}
