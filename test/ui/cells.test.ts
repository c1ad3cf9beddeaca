import { expect, it } from 'vitest';
import { cutName } from '../../src/ui/dashboard/cells.js';

it.each([17, 23, 27])('keeps the cores of two sockets apart in %i cells', (width) => {
  const names = [0, 1].flatMap((socket) => [3, 13, 14].map((core) => `coretemp Core ${core} (coretemp.${socket})`));
  const shown = names.map((name) => cutName(name, width));
  expect(new Set(shown).size).toBe(names.length);
  expect(shown.map(({ length }) => length)).toEqual(names.map(() => width));
});
