/** A moment as on a stopwatch: `5:35`, `1:02:07`, `0:03.25`. */
export function formatMoment(seconds: number): string {
  const hundredths = Math.round(seconds * 100);
  const whole = Math.floor(hundredths / 100);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const twoDigits = (value: number) => String(value).padStart(2, '0');
  const fraction = String((hundredths % 100) / 100).slice(1);
  return `${hours > 0 ? `${hours}:${twoDigits(minutes)}` : minutes}:${twoDigits(whole % 60)}${fraction}`;
}

/** A moment that a reader may want to look up in the trace or in the events. */
export function formatExactMoment(seconds: number): string {
  return `${formatMoment(seconds)} (t = ${Number(seconds.toFixed(3))} s)`;
}

/** A length of time in its two largest units: `45 s`, `5 min 35 s`, `2 h 1 min`. */
export function formatSpan(seconds: number): string {
  if (seconds < 60) return `${Number(seconds.toFixed(seconds < 1 ? 3 : 1))} s`;
  const whole = Math.round(seconds);
  const parts = [
    `${Math.floor(whole / 86_400)} d`,
    `${Math.floor(whole / 3600) % 24} h`,
    `${Math.floor(whole / 60) % 60} min`,
    `${whole % 60} s`,
  ];
  const isZero = (part: string) => part.startsWith('0 ');
  const largest = parts.findIndex((part) => !isZero(part));
  return parts
    .slice(largest, largest + 2)
    .filter((part) => !isZero(part))
    .join(' ');
}
