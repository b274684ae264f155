import { type Rule, SchematicsException } from '@angular-devkit/schematics';
import { updateWorkspace } from '@schematics/angular/utility';
import { isRecord } from '../../src/workspace/collections';
import { PACKAGE_NAME } from '../../src/workspace/package-info';

const TARGET = 'audit-super';
const BUILDER = `${PACKAGE_NAME}:${TARGET}`;

export function ngAdd({ project: chosen }: { readonly project?: string }): Rule {
  return (tree, { logger }) => {
    // Nx has no angular.json, but serves one made from its project files.
    if (!tree.exists('angular.json')) {
      throw new SchematicsException(
        'Cannot find angular.json. Run ng add in an Angular workspace.',
      );
    }
    return updateWorkspace((workspace) => {
      if (chosen && !workspace.projects.has(chosen)) {
        throw new SchematicsException(
          `There is no project "${chosen}". The projects are: ${[...workspace.projects.keys()].join(', ')}.`,
        );
      }
      const commands: string[] = [];
      for (const [name, { targets, extensions }] of workspace.projects) {
        // A project's own list replaces the workspace's.
        if (isRecord(extensions['cli']) && extensions['cli']['schematicCollections'])
          listCollection(extensions);
        if (chosen && name !== chosen) continue;
        const ours = [...targets].find(([, { builder }]) => builder === BUILDER)?.[0];
        if (!ours && targets.has(TARGET)) {
          logger.warn(
            `The project ${name} already has another target named ${TARGET}, which is left as it is.`,
          );
          continue;
        }
        if (!ours) targets.add({ name: TARGET, builder: BUILDER });
        commands.push(`ng run ${name}:${ours ?? TARGET}`);
      }
      listCollection(workspace.extensions);
      logger.info(nextSteps(commands));
    });
  };
}

function listCollection(extensions: Record<string, unknown>): void {
  const { cli } = extensions;
  const listed = isRecord(cli) ? cli['schematicCollections'] : undefined;
  if (Array.isArray(listed)) {
    if (!listed.includes(PACKAGE_NAME)) listed.push(PACKAGE_NAME);
    return;
  }
  // A list replaces the default collection, so `ng generate component` needs that listed too.
  const schematicCollections = ['@schematics/angular', PACKAGE_NAME];
  if (isRecord(cli)) cli['schematicCollections'] = schematicCollections;
  else extensions['cli'] = { schematicCollections };
}

function nextSteps(auditCommands: readonly string[]): string {
  return [
    'Find overrides that skip their base:',
    ...auditCommands.map((command) => `  ${command}`),
    'Preview the migrations:',
    '  ng generate migrate-destroyref --dry-run --diff',
    '  ng generate migrate-view-providers',
  ].join('\n');
}
