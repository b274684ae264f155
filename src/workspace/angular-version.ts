import { firstResult } from './collections';
import type { FileSystem } from './file-system';
import { readJsonObject, stringAt } from './json';
import { upwardsFrom } from './paths';
import { UsageError } from './usage-error';

export type Version = readonly [major: number, minor: number, patch: number];

export function installedVersion(fs: FileSystem, root: string, name: string): Version | undefined {
  const installed = firstResult(upwardsFrom(root), (folder) =>
    stringAt(readJsonObject(fs, `${folder}/node_modules/${name}/package.json`), 'version'),
  );
  // With nothing installed, the lowest version that the range allows is the safe guess.
  const manifest = readJsonObject(fs, `${root}/package.json`);
  const text =
    installed ??
    stringAt(manifest, 'dependencies', name) ??
    stringAt(manifest, 'devDependencies', name);
  const match = /(\d+)(?:\.(\d+))?(?:\.(\d+))?/.exec(text ?? '');
  return match ? [Number(match[1]), Number(match[2] ?? 0), Number(match[3] ?? 0)] : undefined;
}

export function isAtLeast(version: Version, [major, minor, patch]: Version): boolean {
  return (version[0] - major || version[1] - minor || version[2] - patch) >= 0;
}

export function supportedAngular(fs: FileSystem, root: string): Version {
  const version = installedVersion(fs, root, '@angular/core');
  if (!version)
    throw new UsageError(
      'Cannot find @angular/core. Install the dependencies of the workspace first.',
    );
  if (isAtLeast(version, [16, 0, 2])) return version;
  const why =
    version[0] < 16
      ? 'has no DestroyRef'
      : 'skips every second DestroyRef callback, so streams would leak';
  throw new UsageError(
    `The migrations need Angular 16.0.2 or later. Angular ${version.join('.')} ${why}.`,
  );
}

export function inheritsHostDirectives(version: Version): boolean {
  return isAtLeast(version, [17, 0, 5]);
}

/** Whether `takeUntilDestroyed` completes, and raises no error, when subscribed after destruction. */
export function toleratesLateSubscription(version: Version, ref: 'view' | 'environment'): boolean {
  return (
    isAtLeast(version, [20, 0, 1]) ||
    (ref === 'view' && version[0] === 19 && isAtLeast(version, [19, 2, 9]))
  );
}

export function hasDestroyedFlag(version: Version): boolean {
  return isAtLeast(version, [20, 1, 0]);
}
