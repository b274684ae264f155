import { templateOf } from './angular';
import type { ClassGraph } from './class-graph';
import type { ClassInfo } from './class-info';

/** Each class of a chain is judged with all that it inherits, so the cost outgrows the depth. */
const MAX_BASES = 110;
/** Angular's compiler needs up to a kilobyte of memory for each character of a template. */
export const MAX_TEMPLATE_CHARACTERS = 500_000;

/** Says which limit of the migrations a class is past. The audit needs neither of them. */
export function limitPassedBy(graph: ClassGraph, info: ClassInfo): string | undefined {
  if (graph.lineageOf(info).links.length - 1 > MAX_BASES)
    return `${info.name} has more than ${MAX_BASES} base classes above it.`;
  const template = templateOf(graph, info);
  return template && 'text' in template && template.text.length > MAX_TEMPLATE_CHARACTERS
    ? `The template of ${info.name} is longer than ${MAX_TEMPLATE_CHARACTERS} characters.`
    : undefined;
}
