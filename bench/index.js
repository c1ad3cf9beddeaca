// Runs the benchmarks that are named, or all of them, and prints each figure beside its baseline as a Markdown table.
import { cpus } from 'node:os';
import { idle } from './idle.js';
import { reaction } from './reaction.js';
import { replay } from './replay.js';
import { soak } from './soak.js';
import { startup } from './startup.js';

// Each scratch directory and daemon is cleaned up at exit.
process.setMaxListeners(0);

const BENCHMARKS = { reaction, idle, soak, replay, startup };

/** Each of these prints tables of its own. */
const STUDIES = ['adaptive', 'tuning', 'trust'];
const NAMES = [...Object.keys(BENCHMARKS), ...STUDIES];

const wanted = process.argv.length > 2 ? process.argv.slice(2) : NAMES;
const unknown = wanted.find((name) => !NAMES.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". They are: ${NAMES.join(', ')}.`);
  process.exit(2);
}

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}\n`);
console.log('| What | thermanager | Baseline | Target | Holds |\n|---|---|---|---|---|');
for (const name of wanted.filter((each) => !STUDIES.includes(each))) {
  for (const { what, ours, baseline, target, holds } of await BENCHMARKS[name]()) {
    console.log(`| ${what} | ${ours} | ${baseline} | ${target} | ${holds ? 'yes' : 'no'} |`);
  }
}
for (const name of STUDIES.filter((each) => wanted.includes(each))) {
  console.log();
  await import(`./${name}.js`);
}
