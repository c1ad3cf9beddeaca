import bigLittle from '../../../../plants/big-little.json' with { type: 'json' };
import desktop from '../../../../plants/desktop.json' with { type: 'json' };
import fanlessBoard from '../../../../plants/fanless-board.json' with { type: 'json' };
import laptop from '../../../../plants/laptop.json' with { type: 'json' };
import phone from '../../../../plants/phone.json' with { type: 'json' };
import reference from '../../../../plants/reference.json' with { type: 'json' };

/** The files of `plants/`, by the names that stand in for a path. */
export const SHIPPED_PLANTS: ReadonlyMap<string, unknown> = new Map<string, unknown>([
  ['phone', phone],
  ['fanless-board', fanlessBoard],
  ['laptop', laptop],
  ['desktop', desktop],
  ['big-little', bigLittle],
  ['reference', reference],
]);
