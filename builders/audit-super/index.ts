import { createBuilder } from '@angular-devkit/architect';
import { execute } from './builder';
import type { Schema } from './options';

export default createBuilder<Schema>(execute);
