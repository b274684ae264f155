import { createBuilder } from '@angular-devkit/architect';
import type { Schema } from '../../src/commands/schema';
import { execute } from './builder';

export default createBuilder<Schema>(execute);
