const PUMP_WORDS = /pump|water|liquid|coolant|(?<![a-z])(aio|d5|ddc)(?![a-z])/i;

/** As a share of full duty: a firmware keeps a pump this high. */
export const PUMP_DUTY = 0.85;

/** For a name or a label. `cpuAIO` counts as two words. */
export function soundsLikePump(text: string): boolean {
  return PUMP_WORDS.test(text) || PUMP_WORDS.test(text.replace(/([a-z])([A-Z])/g, '$1 $2'));
}
