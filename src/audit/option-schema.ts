import type { DeclaredTarget } from '../workspace/declared-project';
import { disk } from '../workspace/file-system';
import { entriesAt, readJsonObject, stringsAt } from '../workspace/json';
import { PACKAGE_ROOT } from '../workspace/package-info';
import { defaultOptions } from '../workspace/projects';
import { UsageError } from '../workspace/usage-error';

/** The builder's options by name, each with its JSON schema. */
export function optionSchemas(): Map<string, unknown> {
  const schema = readJsonObject(disk, `${PACKAGE_ROOT}/builders/audit-super/schema.json`);
  return new Map(entriesAt(schema, 'properties'));
}

export function checkOptionNames(options: unknown, names: readonly string[]): void {
  const unknown = entriesAt(options).find(([name]) => !names.includes(name))?.[0];
  if (unknown !== undefined)
    throw new UsageError(`There is no option "${unknown}". The options are: ${names.join(', ')}.`);
}

/** Refuses the target that `ng run` would refuse, for the doors that read it themselves. */
export function checkTarget(target: DeclaredTarget): void {
  const missing = target.defaultConfigurations.find((name) => !target.configurations[name]);
  if (missing) throw new UsageError(`The target ${target.name} has no configuration "${missing}".`);
  const [options, schemas] = [defaultOptions(target), optionSchemas()];
  checkOptionNames(options, [...schemas.keys()]);
  for (const [name, value] of Object.entries(options)) {
    const choices = stringsAt(schemas.get(name), 'enum');
    const allowed = choices.length ? choices : stringsAt(schemas.get(name), 'type');
    const type = Array.isArray(value) ? 'array' : typeof value;
    if (value === null || !allowed.includes(choices.length ? (value as string) : type))
      throw new UsageError(
        `The option ${name} takes ${allowed.join(' or ')}, but got ${JSON.stringify(value)}.`,
      );
  }
}
