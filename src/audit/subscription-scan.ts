import type { Codebase } from '../classes/resolver';
import { bodiesIn, chainAt, chainBefore, restOfList } from '../classes/text-lists';
import { lineStart } from '../edit/file-style';
import { ON_DESTROY } from '../known/hooks';
import { memoized } from '../model/flow/memo';
import type { TextFile } from '../workspace/text-file';
import { isPlainlyHarmless, hasOneClass } from './stream-scan';

// Most subscriptions are plainly ended, or plainly on a request. Telling so from the text spares
// parsing their files and their services. All that is not plain is left to the model.

const openByFile = memoized((codebase, file: TextFile): ReadonlySet<number> => {
  const { text } = file;
  const open = new Set<number>();
  for (let at = text.indexOf('subscribe'); at >= 0; at = text.indexOf('subscribe', at + 1)) {
    const end = at + 'subscribe'.length;
    const before = text.slice(Math.max(0, at - 40), at);
    if (/\[\s*['"`]$/.test(before)) open.add(end);
    const dot = /\.\s*$/.exec(before);
    if (!dot || /[\w$]/.test(text.charAt(end))) continue;
    const links = chainBefore(text, at - dot[0].length);
    const isSettled =
      (links && isPlainlyHarmless(codebase, { links, file, position: at, depth: 0 })) ||
      isPlainlyReleased(file, end);
    if (!isSettled) open.add(end);
  }
  return open;
});

/** The end of each `subscribe` in a file that the text alone does not show to be harmless. */
export function openSubscriptionsIn(file: TextFile, codebase: Codebase): ReadonlySet<number> {
  return openByFile(codebase, file);
}

const KEPT_IN_FIELD = /^[ \t]*this\.([\w$]+)(?:\s*=\s*|\.add\(\s*)/;
const MAY_DEFER = /=>|['"`/]|\b(?:function|for|while|switch|try|class)\b/;

/** Whether the file's one class keeps a subscription in a field that its own destroy hook unsubscribes. */
function isPlainlyReleased(file: TextFile, subscribeEnd: number): boolean {
  const { text } = file;
  const [hook, ...otherHooks] = text.includes('.unsubscribe()') ? bodiesIn(text, ON_DESTROY) : [];
  if (!hook || otherHooks.length || !hasOneClass(file)) return false;
  return [...hook.matchAll(/^\s*this\.([\w$]+)\??\.unsubscribe\(\);/gm)].some(
    ({ 1: name, index }) => {
      const start = lineStart(
        text,
        Math.max(
          text.lastIndexOf(`this.${name} =`, subscribeEnd),
          text.lastIndexOf(`this.${name}.add(`, subscribeEnd),
          0,
        ),
      );
      const [head, field] = KEPT_IN_FIELD.exec(text.slice(start, subscribeEnd)) ?? [];
      if (!head || field !== name || MAY_DEFER.test(hook.slice(0, index))) return false;
      const { links, end } = chainAt(text, start + head.length);
      return (
        links.at(-1)?.name === 'subscribe' &&
        text[subscribeEnd] === '(' &&
        restOfList(text, subscribeEnd + 1)?.end === end &&
        /^\s*[;)]/.test(text.slice(end, end + 40))
      );
    },
  );
}
