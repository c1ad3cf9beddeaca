import { referenceFaults } from '../../config/reference-limits.js';
import { perConfig } from './memo.js';

export const faultsOf = perConfig(referenceFaults);
