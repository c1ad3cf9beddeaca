import type { PowerOffKind } from '../kind.js';
import { TEXT } from '../schema-parts.js';

/** Powers the machine off, `delay` seconds after a level asks for it. */
export const halt: PowerOffKind = {
  type: 'halt',
  role: 'power-off',
  classic: true,
  schema: { properties: { '@delay': TEXT } },
  looseIntegers: ['delay'],
  read: ({ integer }) => ({ delay: Math.max(0, integer('delay') ?? 0) }),
};
