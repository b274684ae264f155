import { github } from './github';
import { gitlab } from './gitlab';
import { html } from './html';
import { toJson } from './json';
import type { Formatter } from './report-context';
import { sarif } from './sarif';
import { stylish } from './stylish';

export const FORMATTERS = { stylish, json: toJson, sarif, github, gitlab, html } satisfies Record<
  string,
  Formatter
>;

export type Format = keyof typeof FORMATTERS;
