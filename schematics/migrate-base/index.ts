import type { Rule } from '@angular-devkit/schematics';
import { type BaseOptions, migrateBase as migrate } from '../../src/migrate/extract/migrate-base';
import { migrationRule, type SharedSchema } from '../shared/migration-rule';

export function migrateBase(schema: SharedSchema & BaseOptions): Rule {
  return migrationRule(schema, (migration) => migrate(migration, schema));
}
