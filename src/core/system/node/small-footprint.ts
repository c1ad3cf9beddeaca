import { setFlagsFromString } from 'node:v8';

/** V8's defaults spend memory on speed that a loop which mostly sleeps has no use for. */
export function keepFootprintSmall(): void {
  // The optimising compiler takes 4 MB the first time that it runs.
  setFlagsFromString('--no-opt');
  // The young generation would otherwise grow to tens of megabytes over days.
  setFlagsFromString('--semi-space-growth-factor=1');
}
