import { parseArgs } from 'node:util';
import { optionSchemas } from '../audit/option-schema';
import type { Schema } from '../commands/schema';
import { parseJsonObject } from '../workspace/json';
import { UsageError } from '../workspace/usage-error';

export interface Arguments extends Schema {
  readonly paths: readonly string[];
  readonly project?: readonly string[];
  readonly undo?: boolean;
  readonly help?: boolean;
  readonly version?: boolean;
}

export interface Flag {
  readonly key: string;
  readonly name: string;
  readonly type: string;
  readonly description: string;
  readonly enum?: readonly string[];
}

const OWN_OPTIONS = {
  project: { type: 'array', description: 'Report on this project only.' },
  undo: {
    type: 'boolean',
    description: 'Put back the files that the last migration replaced, and audit nothing.',
  },
  help: { type: 'boolean', description: 'Show this help.' },
  version: { type: 'boolean', description: 'Show the version.' },
};

/** The builder's options come from its schema, so that the two doors cannot drift apart. */
export function allFlags(): Flag[] {
  return [...optionSchemas(), ...Object.entries(OWN_OPTIONS)].map(([key, json]) => {
    const option = json as Flag;
    const name = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    return { ...option, key, name, type: [option.type].flat()[0] ?? 'string' };
  });
}

export function parseArguments(args: readonly string[]): Arguments {
  const flags = new Map(allFlags().map((flag) => [flag.name, flag]));
  const kinds = [...flags].map(
    ([name, { type }]) => [name, { type: type === 'boolean' ? type : 'string' }] as const,
  );
  // Strict parsing would refuse `--max-warnings -1`, `--no-force` and `--force=false`, which the builder takes.
  const { tokens } = parseArgs({
    args: [...args],
    options: { ...Object.fromEntries(kinds), help: { type: 'boolean', short: 'h' } },
    strict: false,
    tokens: true,
  });
  const values: Record<string, unknown> = {};
  const paths: string[] = [];
  let continuesList = false;
  for (const token of tokens) {
    // `ng run` takes a list of tsconfigs with spaces, and none of them is a file to audit.
    continuesList &&= token.kind === 'positional' && token.value.endsWith('.json');
    if (token.kind === 'positional')
      (continuesList ? (values['tsConfig'] as string[]) : paths).push(token.value);
    if (token.kind !== 'option') continue;
    continuesList = token.name === 'ts-config';
    const negated =
      token.name.startsWith('no-') && !token.value ? flags.get(token.name.slice(3)) : undefined;
    const flag = flags.get(token.name);
    if (flag) values[flag.key] = valueOf(flag, token.value, values[flag.key]);
    else if (negated?.type === 'boolean') values[negated.key] = false;
    else throw new UsageError(`There is no option ${token.rawName}. See --help.`);
  }
  return { ...values, paths };
}

function valueOf(flag: Flag, text: string | undefined, earlier: unknown): unknown {
  const refuse = (expected: string): never => {
    throw new UsageError(
      `The option --${flag.name} takes ${expected}${text ? `, but got "${text}"` : ''}.`,
    );
  };
  if (flag.type === 'boolean')
    return (
      text === undefined || text === 'true' || (text === 'false' ? false : refuse('true or false'))
    );
  if (!text || text.startsWith('--')) return refuse('a value');
  if (flag.enum && !flag.enum.includes(text)) return refuse(`one of ${flag.enum.join(', ')}`);
  if (flag.type === 'number') return Number(text);
  if (flag.type === 'array') return [...((earlier as string[] | undefined) ?? []), text];
  if (flag.type !== 'object') return text;
  const pairs = text.split(',').map((pair) => pair.trim().split(/[=:]/));
  const isPairs = !text.startsWith('{') && pairs.every(({ length }) => length === 2);
  const settings = isPairs ? (Object.fromEntries(pairs) as object) : parseJsonObject(text);
  return { ...(earlier as object), ...(settings ?? refuse('name=setting, or a JSON object')) };
}
