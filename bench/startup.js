import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { laptopFiles, scratch } from '../scripts/trees.js';
import { PROJECT, race, row, THERMANAGER } from './support.js';

const ROUNDS = 31;
/** Three copies of the phone example make a config of some 350 lines, which is usual for a real phone. */
const USUAL_COPIES = 3;

function phoneConfig(copies) {
  const body = /<thermanager>([^]*)<\/thermanager>/.exec(
    readFileSync(join(PROJECT, 'example-configs/phone.xml'), 'utf8'),
  )[1];
  const copy = (_, index) =>
    body.replace(/\b(name|resource|sensor)="([^"]+)"/g, `$1="$2-${index}"`).replaceAll('/sys/', `/sys/${index}/`);
  return `<thermanager>${Array.from({ length: copies }, copy).join('')}</thermanager>`;
}

export function startup() {
  const root = scratch({
    ...laptopFiles(),
    'usual.xml': phoneConfig(USUAL_COPIES),
    'large.xml': phoneConfig(USUAL_COPIES * 10),
  });
  const validate = (file) => [...THERMANAGER, 'validate', join(root, file)];
  const commands = [
    [process.execPath, '-e', '0'],
    validate('usual.xml'),
    [...THERMANAGER, 'status', '--root', root],
    validate('large.xml'),
    [process.execPath, '-e', `require(${JSON.stringify(join(PROJECT, 'node_modules/@oclif/core/lib/index.js'))})`],
  ];
  const [node, usual, status, large, oclif] = race(commands, ROUNDS);
  const ms = (seconds) => `${(seconds * 1000).toFixed(0)} ms`;
  const against = (what, time, baselineText, baseline, limit) =>
    row(what, `${ms(time)}, ${(time / baseline).toFixed(1)}×`, baselineText, `${limit}×`, time <= limit * baseline);
  const baselines = `node -e 0 ${ms(node)}, importing oclif ${ms(oclif)}`;
  return [
    against('validate, one config', usual, baselines, node, 3),
    against('status', status, baselines, node, 3),
    against('validate, ten times the size', large, `usual size ${ms(usual)}`, usual, 10),
  ];
}
