import { checked } from './errno.js';
import { READABLE, watchDescriptor } from './event-loop.js';
import { FROM_LAST_POSITION, native } from './native.js';

/** An `inotify_event` is four 32-bit words and a name. The first is its watch, and the last the length of the name. */
const EVENT_WORDS = 4;
const EVENTS_WERE_LOST = -1;

/** One for all files, because a user may have only 128. */
let inotify: number | undefined;
/** The kernel gives two watches of one file the same number. */
const listeners = new Set<{ watch: number; onChange: () => void }>();

export function watchFile(path: string, onChange: () => void): () => void {
  const descriptor = (inotify ??= startInotify());
  const listener = { watch: checked(native.inotify_add_watch(descriptor, path), 'watch', path), onChange };
  listeners.add(listener);
  return () => {
    const isLast = listeners.delete(listener) && ![...listeners].some(({ watch }) => watch === listener.watch);
    if (isLast) native.inotify_rm_watch(descriptor, listener.watch);
  };
}

function startInotify(): number {
  const descriptor = checked(native.inotify_init(), 'watch');
  const words = new Int32Array(256);
  watchDescriptor(descriptor, READABLE, () => {
    const count = native.read(descriptor, FROM_LAST_POSITION, new Uint8Array(words.buffer)) / 4;
    const changed = new Set<number>();
    for (let at = 0; at + EVENT_WORDS <= count; at += EVENT_WORDS + words[at + 3]! / 4) changed.add(words[at]!);
    for (const { watch, onChange } of [...listeners])
      if (changed.has(watch) || changed.has(EVENTS_WERE_LOST)) onChange();
  });
  return descriptor;
}
