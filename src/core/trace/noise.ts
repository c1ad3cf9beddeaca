// eslint-disable-next-line no-control-regex -- a terminal's codes, and the NULs that a power cut leaves in a log
const NOISE = /\x1b(\[[\d;?]*[A-Za-z]|\(B)|[\0\uFEFF]/g;

export function withoutNoise(text: string): string {
  return text.replace(NOISE, '');
}
