import { parse } from './parse';

/** Every token, and the commoner forms of each kind of syntax. */
const SAMPLE = `/// a\r\n/* é\n*/ /** a */
import a, { b as c, type d } from 'a\\n';
import * as e from "é";
export const f = { a, b: [1, 0.5, .5, 1e3, 0x1f, 0, ...a], [c]: \`a\${b}c\${d}\`, 'e'() {}, ...$_ };
export interface A<T extends B = C> extends D { readonly a?: T[] | null; [b: string]: keyof T & 1; c(): void }
type B = { a: [b, c?]; d: (e: typeof f) => A['a']; g: A extends B ? 'a' : A.B<C<D>> };
enum C { A = 1, B }
@D({ a: /b/g }) export abstract class E<T> extends F<T> implements G {
\t@H() private static a?: string = \`a\`;
  #b!: boolean;
  constructor(@I(J) public c: K, ...d: any[]) { super(); }
  get e(): number { return this.#b ? -1 : +a?.b?.[0]!; }
  set e(value) { throw new Error(); }
  override async f<U>({ a, b: [c] }: L = {}) {
    a = a + b - c * d / e % f ** g < h, a > b, a <= b, a >= b, a << b, a & b | c ^ ~d;
    a = (a == b || a != b) && (a === b ?? a !== b) && !a && typeof a in b instanceof c;
    a += b -= c *= d /= e %= f **= g &= h |= i ^= j <<= k &&= l ||= m ??= n;
    for (let a = 0; a++; --a) if (a--) continue; else break;
    for (const a of <B>b) while (++a) delete (a as C).b;
    switch (a) { case true: default: }
    try { await a<B>(async (b: C): D => {}, (b) => c, b => c, function () {}); } catch (a) {} finally {}
  }
}
`;

/** V8 takes notes on a function only after some calls. */
const ROUNDS = 4;

/**
 * V8 optimises a function for the branches that have run, and starts again at each new one. Shown
 * them all first, it compiles TypeScript's scanner once, and not a dozen times.
 */
export function primeParser(): void {
  for (let round = 0; round < ROUNDS; round++) parse('/primer.ts', SAMPLE);
}
