import type { Rule } from '@angular-devkit/schematics';
import { type DestroyRefOptions, migrateDestroyRef as migrate } from '../../src/migrate/destroyref';
import { Migration } from '../../src/migrate/migration';
import { migrationRule, type SharedSchema } from '../shared/migration-rule';

export function migrateDestroyRef(schema: SharedSchema & DestroyRefOptions): Rule {
  return migrationRule(schema, (setup) => migrate(new Migration(setup), schema));
}
