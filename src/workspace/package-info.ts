import { disk } from './file-system';
import { readJsonObject, stringAt } from './json';
import { resolvePath } from './paths';

export const PACKAGE_NAME = 'ng-lifeguard';
export const PACKAGE_ROOT = resolvePath(__dirname, '../../..');

export function packageInfo(): { name: string; version: string } {
  const manifest = readJsonObject(disk, `${PACKAGE_ROOT}/package.json`);
  return { name: PACKAGE_NAME, version: stringAt(manifest, 'version') ?? 'unknown' };
}
