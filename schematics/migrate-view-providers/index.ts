import type { Rule } from '@angular-devkit/schematics';
import { Migration } from '../../src/migrate/migration';
import {
  migrateViewProviders as migrate,
  type ViewProviderOptions,
} from '../../src/migrate/extract/migrate-view-providers';
import { migrationRule, type SharedSchema } from '../shared/migration-rule';

export function migrateViewProviders(schema: SharedSchema & ViewProviderOptions): Rule {
  return migrationRule(schema, (setup) => migrate(new Migration(setup), schema));
}
