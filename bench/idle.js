import { readdirSync, readFileSync, statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { background, fanMachine, residentMegabytes } from './machines.js';
import { median, row } from './support.js';
import { thermanagerd } from './thermanagerd.js';

const WARM_UP_MS = 20_000;
const WINDOW_MS = 20_000;
const WINDOWS = 3;

function cpuNanoseconds({ pid }) {
  const threads = readdirSync(`/proc/${pid}/task`);
  return threads.reduce(
    (sum, thread) => sum + parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8')),
    0,
  );
}

/** Watches the processes side by side, and then stops them. */
async function observe(processes) {
  await sleep(WARM_UP_MS);
  const samples = processes.map(() => ({ percent: [], megabytes: [] }));
  for (let window = 0; window < WINDOWS; window++) {
    const before = processes.map(cpuNanoseconds);
    await sleep(WINDOW_MS);
    processes.forEach((each, index) => {
      samples[index].percent.push((cpuNanoseconds(each) - before[index]) / 1e4 / WINDOW_MS);
      samples[index].megabytes.push(residentMegabytes(each));
    });
  }
  await Promise.all(processes.map(({ stop }) => stop()));
  return samples.map(({ percent, megabytes }) => ({ percent: median(percent), megabytes: median(megabytes) }));
}

/** The least that any Node program pays to read its sensors on other threads, where a hung one stalls nothing. */
const BARE_READS = `
  const files = process.argv.slice(1).map((path) => fs.openSync(path));
  setInterval(() => files.forEach((file) => fs.read(file, { position: 0 }, () => {})), 2000);`;

export async function idle() {
  const program = await thermanagerd();
  const { size } = statSync(program);
  const rows = [row('thermanagerd on disk', `${(size / 1e6).toFixed(2)} MB`, '', '2 MB', size <= 2e6)];
  for (const count of [1, 30]) {
    const machine = fanMachine(count);
    const timer = background([process.execPath, '-e', 'setInterval(() => {}, 2000)']);
    const [small, smallListening, ours, listening, thinkfan, node, reads] = await observe([
      fanMachine(count).startOurs([program]),
      fanMachine(count).startOursListening([program]),
      machine.startOurs(),
      machine.startOursListening(),
      machine.startThinkfan(),
      timer,
      background([process.execPath, '-e', BARE_READS, ...machine.sensorFiles]),
    ]);
    const sensors = count === 1 ? '1 sensor' : `${count} sensors`;
    const cpu = ({ percent }) => `${percent.toFixed(3)}%`;
    const memory = ({ megabytes }) => `${megabytes.toFixed(1)} MB`;
    const memoryRow = (what, daemon) => {
      const ratio = daemon.megabytes / node.megabytes;
      return row(
        what,
        `${memory(daemon)}, ${ratio.toFixed(2)}×`,
        `Node ${memory(node)}, thinkfan ${memory(thinkfan)}`,
        '1.4×',
        ratio <= 1.4,
      );
    };
    const [mostPercent, mostMegabytes] = count === 1 ? [0.04, thinkfan.megabytes] : [0.1, 6];
    const both = (describe) => `${describe(small)}; with kernel events ${describe(smallListening)}`;
    rows.push(
      row(
        `thermanagerd: idle CPU, ${sensors}`,
        both(cpu),
        `thinkfan ${cpu(thinkfan)}`,
        `${mostPercent}%`,
        Math.max(small.percent, smallListening.percent) <= mostPercent,
      ),
      row(
        `thermanagerd: memory, ${sensors}`,
        both(memory),
        `thinkfan ${memory(thinkfan)}`,
        count === 1 ? "thinkfan's" : `${mostMegabytes} MB`,
        Math.max(small.megabytes, smallListening.megabytes) <= mostMegabytes,
      ),
      row(
        `run: idle CPU, ${sensors}`,
        cpu(ours),
        `thinkfan ${cpu(thinkfan)}, Node timer ${cpu(node)}, with the reads ${cpu(reads)}`,
        '0.1%',
        ours.percent <= 0.1,
      ),
      memoryRow(`run: memory, ${sensors}`, ours),
      memoryRow(`run: memory, ${sensors}, with kernel events`, listening),
    );
  }
  return rows;
}
