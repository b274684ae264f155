import { disk } from './file-system';
import { readJsonObject, stringAt } from './json';
import { resolvePath } from './paths';

export const PACKAGE_NAME = 'ng-lifeguard';

export function packageInfo(): { name: string; version: string } {
  const manifest = readJsonObject(disk, resolvePath(__dirname, '../../../package.json'));
  return { name: PACKAGE_NAME, version: stringAt(manifest, 'version') ?? 'unknown' };
}
