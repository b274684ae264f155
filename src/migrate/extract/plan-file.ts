// The plan as a file that a team edits and commits. Its format is in docs/migrate-base.md and in
// plan.schema.json, and every later release has to open version 1.

import { applyEdits, modify } from 'jsonc-parser';
import { classesIn, type ClassInfo } from '../../classes/class-info';
import { sourcesWithWord } from '../../classes/word-index';
import { isAngularHook } from '../../known/hooks';
import { declaredIn } from '../../syntax/scope';
import { isRecord } from '../../workspace/collections';
import { jsonSyntaxError, lineAt, parseJsonObject, readText } from '../../workspace/json';
import {
  directoryOf,
  isInPackage,
  isSpec,
  isWithin,
  relativePath,
  resolvePath,
} from '../../workspace/paths';
import type { Migration } from '../migration';
import { type BaseOverview, type GroupOverview, HOMES, type MigrationResult } from '../outcome';
import { type Choice, isClassHome, refuse } from './plan/choices';
import { plainHookName } from './plan/hooks';
import { keyOf } from './plan/planner';

const VERSION = 1;
const SCHEMA = 'node_modules/ng-lifeguard/schematics/migrate-base/plan.schema.json';

type Keys = readonly (string | number)[];

export class PlanFile {
  private readonly path: string;
  /** By the key of each base. */
  readonly choices = new Map<string, Choice[]>();
  private readonly text: string;
  /** Where each base stands in the list. */
  private readonly positions = new Map<string, number>();

  /** A file that is missing or empty counts as a plan with no choices, unless it `mustExist`. */
  constructor(
    private readonly migration: Migration,
    option: string,
    private readonly bases: readonly ClassInfo[],
    mustExist: boolean,
  ) {
    const { fs, root } = migration.workspace;
    this.path = resolvePath(root, option);
    this.text = readText(fs, this.path) ?? '';
    if (!isWithin(root, this.path) || !/\.jsonc?$/.test(this.path) || fs.isDirectory(this.path))
      refuse({ place: option }, 'The plan has to be a .json file in the workspace.');
    if (this.text.trim()) this.read();
    else if (mustExist)
      refuse(
        { place: option },
        'There is no plan in this file. Run without base and all to write one.',
      );
  }

  /** The file with an entry for each member that it says nothing of yet, unless there is none. */
  withConcerns(overviews: readonly BaseOverview[]): MigrationResult['planFile'] {
    const { root } = this.migration.workspace;
    const schema = relativePath(directoryOf(this.path), resolvePath(root, SCHEMA));
    const empty = { $schema: schema.replace(/^(?!\.)/, './'), version: VERSION, bases: [] };
    let text = this.text.trim() ? this.text : `${JSON.stringify(empty, undefined, 2)}\n`;
    const add = (value: unknown, ...keys: Keys): void => {
      const formattingOptions = {
        insertSpaces: !/^\t/m.test(text),
        tabSize: /^ +/m.exec(text)?.[0].length,
      };
      text = applyEdits(text, modify(text, [...keys, -1], value, { formattingOptions }));
    };
    for (const { class: name, file, concerns = [] } of overviews) {
      const key = `${resolvePath(root, file)}#${name}`;
      const entries = concerns.flatMap((concern) => this.entryFor(key, concern));
      const position = this.positions.get(key);
      if (position !== undefined)
        entries.forEach((entry) => add(entry, 'bases', position, 'concerns'));
      else if (entries.length) add({ class: name, file, concerns: entries }, 'bases');
    }
    return text === this.text ? undefined : { path: this.path, text };
  }

  private entryFor(key: string, { members, home, target, file }: GroupOverview): object[] {
    const base = this.bases.find((each) => keyOf(each) === key);
    const isChosen = (name: string): boolean =>
      !!this.choices.get(key)?.some((choice) => choice.members.includes(name));
    const open = members.filter((name) => base && declares(base, name) && !isChosen(name));
    if (!open.length || (isClassHome(home) && members.some(isChosen))) return [];
    const isNew = !!file && !key.startsWith(`${resolvePath(this.migration.workspace.root, file)}#`);
    return [
      { members: open, home, ...(isClassHome(home) && { name: target }), ...(isNew && { file }) },
    ];
  }

  private read(): void {
    const json = parseJsonObject(this.text);
    if (!json) {
      const { line, message } = jsonSyntaxError(this.text);
      refuse({ place: `${this.migration.workspace.relative(this.path)}:${line}` }, message);
    }
    const { version } = json;
    if (version !== VERSION)
      this.fail(
        ['version'],
        typeof version === 'number' && version > VERSION
          ? `This plan has version ${version}. Update ng-lifeguard to open it.`
          : `A plan needs "version": ${VERSION}.`,
      );
    const entries = this.objectsAt(json, ['bases']);
    const listed = entries.map(
      (entry) =>
        `${resolvePath(this.migration.workspace.root, String(entry['file']))}#${String(entry['class'])}`,
    );
    const unlisted = this.bases.filter((base) => !listed.includes(keyOf(base)));
    entries.forEach((entry, index) => this.readBase(entry, index, unlisted));
  }

  private readBase(
    entry: Record<string, unknown>,
    position: number,
    unlisted: readonly ClassInfo[],
  ): void {
    const { workspace } = this.migration;
    const keys = ['bases', position];
    const [name, file] = ['class', 'file'].map((key) => this.stringAt(entry, [...keys, key]));
    if (!name || !file) return this.fail(keys, 'A base needs a "class" and a "file".');
    const path = resolvePath(workspace.root, file);
    const concerns = this.objectsAt(entry, [...keys, 'concerns']);
    const base = this.bases.find((each) => each.name === name && each.file.path === path);
    // The entry of a base that an earlier run has removed may stay, but not a misspelt one.
    const meant = unlisted.find((each) => each.name === name || each.file.path === path);
    if (!base && meant)
      this.fail(
        keys,
        `${file} has no base ${name}. Is it ${meant.name} in ${workspace.relative(meant.file.path)}?`,
      );
    if (!base) return;
    if (this.choices.has(keyOf(base))) this.fail(keys, `${name} is listed twice.`);
    const choices: Choice[] = [];
    for (const [index, concern] of concerns.entries())
      choices.push(this.readConcern(base, concern, [...keys, 'concerns', index], choices));
    this.choices.set(keyOf(base), choices);
    this.positions.set(keyOf(base), position);
  }

  private readConcern(
    base: ClassInfo,
    concern: Record<string, unknown>,
    keys: Keys,
    others: readonly Choice[],
  ): Choice {
    const { members } = concern;
    const [given, name, file] = ['home', 'name', 'file'].map((key) =>
      this.stringAt(concern, [...keys, key]),
    );
    const home = HOMES.find((each) => each === given);
    if (!home) return this.fail([...keys, 'home'], `"home" has to be one of ${HOMES.join(', ')}.`);
    if (
      !Array.isArray(members) ||
      !members.length ||
      !members.every((each) => typeof each === 'string')
    )
      return this.fail([...keys, 'members'], '"members" has to be a list of names.');
    if (name !== undefined && !/^[A-Za-z_$][\w$]*$/.test(name))
      this.fail([...keys, 'name'], `"${name}" is not a name for a class or a function.`);
    if (members.length > 1 && (home === 'pipe' || (home === 'function' && name)))
      this.fail(keys, 'A pipe, or a function with a "name", is made of one member.');
    const wanted = file === undefined ? undefined : this.targetPath(file, [...keys, 'file']);
    // An earlier stage may have chosen the file, or have had to use that of the base.
    const earlier = sourcesWithWord(this.migration.graph, name ?? base.name).find(
      (each) =>
        (!wanted || each === base.file) && classesIn(each).some((info) => info.name === name),
    );
    const path = earlier?.path ?? wanted;
    const choice = { members, home, name, path, place: this.placeOf(keys) };

    for (const [index, member] of members.entries()) {
      const at = [...keys, 'members', index];
      if (others.some((other) => other.members.includes(member)))
        this.fail(at, `"${member}" is listed twice.`);
      if (!declares(base, member) && !this.hasLeft(base, member, choice))
        this.fail(
          at,
          `${base.name} declares no member "${member}". Its members are: ${[...base.members.keys(), ...base.statics.keys()].join(', ')}.`,
        );
    }
    return choice;
  }

  /** Whether an earlier stage can have taken a member out of the base. */
  private hasLeft(base: ClassInfo, member: string, { home, name, path }: Choice): boolean {
    if (home === 'destroy-ref') return true;
    if (home === 'keep' || home === 'deleted' || (isClassHome(home) && name && !path)) return false;
    const renamed = isAngularHook(member) ? plainHookName(base, member) : member;
    return [member, (home === 'function' && name) || renamed].some((word) =>
      sourcesWithWord(this.migration.graph, word).some(
        (file) =>
          [path ?? file.path, base.file.path].includes(file.path) &&
          (declaredIn(file.ast).has(word) || classesIn(file).some((info) => declares(info, word))),
      ),
    );
  }

  private targetPath(file: string, keys: Keys): string {
    const { workspace } = this.migration;
    const path = resolvePath(workspace.root, file);
    const isSource = /(?<!\.d)\.ts$/.test(path) && !isSpec(path) && !isInPackage(path);
    if (!isSource || !(this.migration.isInScope(path) || this.migration.isForLater(path)))
      this.fail(keys, `"${file}" has to be a .ts source in the workspace, and not excluded.`);
    return path;
  }

  private objectsAt(holder: Record<string, unknown>, keys: Keys): Record<string, unknown>[] {
    const list = holder[String(keys.at(-1))];
    return Array.isArray(list) && list.every(isRecord)
      ? list
      : this.fail(keys, `"${keys.at(-1)}" has to be a list of objects.`);
  }

  private stringAt(holder: Record<string, unknown>, keys: Keys): string | undefined {
    const value = holder[String(keys.at(-1))];
    return value === undefined || typeof value === 'string'
      ? value
      : this.fail(keys, `"${keys.at(-1)}" has to be a string.`);
  }

  private placeOf(keys: Keys): string {
    return `${this.migration.workspace.relative(this.path)}:${lineAt(this.text, ...keys)}`;
  }

  private fail(keys: Keys, cause: string): never {
    return refuse({ place: this.placeOf(keys) }, cause);
  }
}

function declares({ members, statics }: ClassInfo, name: string): boolean {
  return members.has(name) || statics.has(name);
}
