import type { Use } from './survey.js';

/** What happens when a device cannot be used. */
export const WITHOUT_DEVICE: Record<Use, string> = {
  read: 'Every read fails, and what watches it follows its on-loss',
  write: 'Every write fails, so it cools nothing',
};
