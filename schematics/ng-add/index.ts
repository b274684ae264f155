import { type Rule, SchematicsException } from '@angular-devkit/schematics';
import { decode } from '../../src/workspace/encoding';
import { entriesAt, parseJsonObject, stringAt, valueAt } from '../../src/workspace/json';
import { PACKAGE_NAME } from '../../src/workspace/package-info';
import {
  ANGULAR_FILES,
  AUDIT_BUILDER as BUILDER,
  AUDIT_TARGET as TARGET,
  readProjects,
} from '../../src/workspace/projects';
import { treeFileSystem, workspaceRoot } from '../shared/tree-file-system';
import { setJsonValue } from './json-file';

const COLLECTIONS = ['cli', 'schematicCollections'];

// `updateWorkspace` writes either `architect` or `targets` for all projects, and so would hide
// the targets of a project that uses the other key.
export function ngAdd({ project: chosen }: { readonly project?: string }): Rule {
  return (tree, { logger }) => {
    // Nx has no angular.json, but serves one made from its project files.
    const file = ANGULAR_FILES.find((name) => tree.exists(name));
    if (!file)
      throw new SchematicsException(
        'Cannot find angular.json. Run ng add in an Angular workspace.',
      );
    const root = workspaceRoot();
    const compiled = readProjects(treeFileSystem(tree, root), root).filter(
      ({ buildTsConfigs }) => buildTsConfigs.length,
    );
    const json = parseJsonObject(decode(tree.read(file) ?? Buffer.alloc(0)).text);
    const set = (path: (string | number)[], value: unknown): void =>
      setJsonValue(tree, file, path, value);
    const listCollection = (...path: string[]): void => {
      const listed = valueAt(json, ...path);
      // A list replaces the default collection, so `ng generate component` needs that listed too.
      if (!Array.isArray(listed)) set(path, ['@schematics/angular', PACKAGE_NAME]);
      else if (!listed.includes(PACKAGE_NAME)) set([...path, listed.length], PACKAGE_NAME);
    };
    const projects = new Map(entriesAt(json, 'projects'));
    if (chosen && !projects.has(chosen)) {
      throw new SchematicsException(
        `There is no project "${chosen}". The projects are: ${[...projects.keys()].join(', ')}.`,
      );
    }
    const cli = tree.exists('nx.json') ? 'nx' : 'ng';
    const commands: string[] = [];
    for (const [name, project] of projects) {
      // A project's own list replaces the workspace's.
      if (valueAt(project, ...COLLECTIONS)) listCollection('projects', name, ...COLLECTIONS);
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
      if (!ours) set(['projects', name, key, TARGET], { builder: BUILDER });
      commands.push(`${cli} run ${name}:${ours ?? TARGET}`);
    }
    listCollection(...COLLECTIONS);
    logger.info(nextSteps(cli, commands));
  };
}

function nextSteps(cli: 'ng' | 'nx', auditCommands: readonly string[]): string {
  const generate = cli === 'nx' ? `nx g ${PACKAGE_NAME}:` : 'ng generate ';
  return [
    'Find overrides that skip their base:',
    `  npx --no-install ${PACKAGE_NAME}`,
    ...auditCommands.map((command) => `  ${command}`),
    'See what the base classes hold, and take them apart:',
    `  ${generate}migrate-base`,
    `  ${generate}migrate-base --all --dry-run --diff`,
    'Preview the other migrations:',
    `  ${generate}migrate-destroyref --dry-run --diff`,
    `  ${generate}migrate-view-providers`,
  ].join('\n');
}
