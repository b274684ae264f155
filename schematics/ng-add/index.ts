import { type Rule, SchematicsException } from '@angular-devkit/schematics';
import { JSONFile } from '@schematics/angular/utility/json-file';
import { entriesAt, stringAt, valueAt } from '../../src/workspace/json';
import { PACKAGE_NAME } from '../../src/workspace/package-info';
import {
  AUDIT_BUILDER as BUILDER,
  AUDIT_TARGET as TARGET,
  readProjects,
} from '../../src/workspace/projects';
import { treeFileSystem, workspaceRoot } from '../shared/tree-file-system';

const COLLECTIONS = ['cli', 'schematicCollections'];

// `updateWorkspace` writes either `architect` or `targets` for all projects, and so would hide
// the targets of a project that uses the other key.
export function ngAdd({ project: chosen }: { readonly project?: string }): Rule {
  return (tree, { logger }) => {
    // Nx has no angular.json, but serves one made from its project files.
    if (!tree.exists('angular.json'))
      throw new SchematicsException(
        'Cannot find angular.json. Run ng add in an Angular workspace.',
      );
    const file = new JSONFile(tree, 'angular.json');
    const projects = new Map(entriesAt(file.get([]), 'projects'));
    if (chosen && !projects.has(chosen)) {
      throw new SchematicsException(
        `There is no project "${chosen}". The projects are: ${[...projects.keys()].join(', ')}.`,
      );
    }
    const root = workspaceRoot();
    const compiled = readProjects(treeFileSystem(tree, root), root).filter(
      ({ buildTsConfig }) => buildTsConfig,
    );
    const cli = tree.exists('nx.json') ? 'nx' : 'ng';
    const commands: string[] = [];
    for (const [name, project] of projects) {
      // A project's own list replaces the workspace's.
      if (valueAt(project, ...COLLECTIONS))
        listCollection(file, ['projects', name, ...COLLECTIONS]);
      if (chosen && name !== chosen) continue;
      const key = valueAt(project, 'targets') ? 'targets' : 'architect';
      const ours = entriesAt(project, key).find(
        ([, target]) => stringAt(target, 'builder') === BUILDER,
      )?.[0];
      if (!ours && valueAt(project, key, TARGET)) {
        logger.warn(
          `The project ${name} already has another target named ${TARGET}, which is left as it is.`,
        );
        continue;
      }
      if (!ours && !compiled.some((other) => other.name === name)) {
        logger.info(`The project ${name} has no tsconfig, and gets no target.`);
        continue;
      }
      if (!ours) file.modify(['projects', name, key, TARGET], { builder: BUILDER }, false);
      commands.push(`${cli} run ${name}:${ours ?? TARGET}`);
    }
    listCollection(file, COLLECTIONS);
    logger.info(nextSteps(cli, commands));
  };
}

function listCollection(file: JSONFile, path: string[]): void {
  const listed = file.get(path);
  // A list replaces the default collection, so `ng generate component` needs that listed too.
  if (!Array.isArray(listed)) file.modify(path, ['@schematics/angular', PACKAGE_NAME], false);
  else if (!listed.includes(PACKAGE_NAME))
    file.modify([...path, listed.length], PACKAGE_NAME, false);
}

function nextSteps(cli: 'ng' | 'nx', auditCommands: readonly string[]): string {
  const generate = cli === 'nx' ? `nx generate ${PACKAGE_NAME}:` : 'ng generate ';
  return [
    'Find overrides that skip their base:',
    `  npx ${PACKAGE_NAME}`,
    ...auditCommands.map((command) => `  ${command}`),
    'See what the base classes hold, and take them apart:',
    `  ${generate}migrate-base`,
    `  ${generate}migrate-base --all --dry-run --diff`,
    'Preview the other migrations:',
    `  ${generate}migrate-destroyref --dry-run --diff`,
    `  ${generate}migrate-view-providers`,
  ].join('\n');
}
