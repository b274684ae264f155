import type { Rule } from '@angular-devkit/schematics';
import { type DestroyRefOptions, migrateDestroyRef as migrate } from '../../src/migrate/destroyref';
import { migrationRule, type SharedSchema } from '../shared/migration-rule';

export function migrateDestroyRef(schema: SharedSchema & DestroyRefOptions): Rule {
  return migrationRule(schema, (migration) => migrate(migration, schema));
}
