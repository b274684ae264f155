import type { Rule } from '@angular-devkit/schematics';
import {
  migrateViewProviders as migrate,
  type ViewProviderOptions,
} from '../../src/migrate/extract/migrate-view-providers';
import { migrationRule, type SharedSchema } from '../shared/migration-rule';

export function migrateViewProviders(schema: SharedSchema & ViewProviderOptions): Rule {
  return migrationRule(schema, (migration) => migrate(migration, schema));
}
