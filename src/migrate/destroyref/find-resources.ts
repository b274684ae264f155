import { classesIn, type ClassInfo } from '../../classes/class-info';
import { untilDestroyDecorator } from '../../classes/decorators';
import { familyOf } from '../../classes/family-member';
import { sourcesWithWord } from '../../classes/word-index';
import { destroyServiceOf } from '../../model/lifetimes/notifiers';
import { closure, unique } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import type { Migration } from '../migration';
import { destroyServiceResources } from './patterns/destroy-service';
import { flagResource } from './patterns/flag';
import { holderResource } from './patterns/holder';
import { notifierResource } from './patterns/notifier';
import { untilDestroyedResources } from './patterns/until-destroy';
import type { Resource } from './resource';

/** Each tells one pattern from what is done with a field. The first that knows the field wins. */
const FIELD_PATTERNS = [notifierResource, flagResource, holderResource];

const TELLTALE_WORDS = ['takeUntil', 'takeWhile', 'unsubscribe', 'UntilDestroy', 'ngOnDestroy'];

function suspectClasses({ graph }: Migration): ClassInfo[] {
  const suspects = unique(TELLTALE_WORDS.flatMap((word) => sourcesWithWord(graph, word)))
    .filter((file) => !isSpec(file.path) && !file.problem)
    .flatMap(classesIn);
  const withAncestors = closure(suspects, (info) => [graph.lineageOf(info).parent?.info ?? info]);
  // `checkProperties` also ends the subscriptions of subclasses that never mention teardown.
  const decorated = suspects
    .filter((info) => untilDestroyDecorator(graph, info))
    .flatMap((info) => graph.descendantsOf(info));
  return unique([...withAncestors, ...decorated]);
}

export function findResources(migration: Migration, among = suspectClasses(migration)): Resource[] {
  const classes = among.filter((info) => info.isOwn && !info.isAmbient);
  return [
    ...classes.flatMap((info, index) => {
      migration.progress(`Analysing class ${index + 1} of ${classes.length}`);
      return [...fieldResources(migration, info), ...destroyServiceResources(migration, info)];
    }),
    ...untilDestroyedResources(migration),
  ];
}

function fieldResources(migration: Migration, info: ClassInfo): Resource[] {
  const { graph } = migration;
  if (destroyServiceOf(graph, info.node) && !graph.descendantsOf(info).length) return [];
  const base = graph.lineageOf(info).parent;
  return [...info.members.values()]
    .filter(
      ({ kind, code, name }) =>
        kind === 'field' && !code && (name.startsWith('#') || !base?.find(name)),
    )
    .flatMap((member) => {
      const field = familyOf(migration, member);
      return (
        FIELD_PATTERNS.reduce<Resource | undefined>(
          (found, pattern) => found ?? pattern(migration, field),
          undefined,
        ) ?? []
      );
    });
}
