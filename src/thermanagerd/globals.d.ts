// All the globals that thermanagerd has beyond the language's own. Node's types are left out here, so that the type
// checker refuses `Buffer`, `process` and `node:` modules in whatever the program imports.

interface TimerHandle {
  unref(): this;
}

declare function setTimeout<Args extends unknown[]>(
  callback: (...args: Args) => void,
  milliseconds: number,
  ...args: Args
): TimerHandle;
declare function setTimeout(callback: (nothing: void) => void, milliseconds: number): TimerHandle;
declare function setInterval(callback: () => void, milliseconds: number): TimerHandle;
declare function setImmediate(callback: () => void): TimerHandle;
declare function clearTimeout(timer: TimerHandle | undefined): void;
declare function clearInterval(timer: TimerHandle | undefined): void;

declare const performance: { now(): number };

declare class TextEncoder {
  encode(text: string): Uint8Array;
}

declare class TextDecoder {
  readonly encoding: string;
  constructor(label?: string, options?: { fatal?: boolean; ignoreBOM?: boolean });
  decode(bytes: Uint8Array): string;
}

/** The package's, which the build puts in. */
declare const VERSION: string;
