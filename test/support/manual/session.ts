import { spawn } from 'node:child_process';
import { closeSync, cpSync, fstatSync, mkdirSync, openSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { makeTree, PROJECT, temporaryDirectory } from '../files.js';
import { linesOf, matches } from './page.js';
import { parseLine } from './shell.js';

const CHECKOUT = '/home/you/thermanager';
/** These read or write the machine, and so always get --root. */
const ON_THE_MACHINE = ['run', 'restore', 'drill', 'calibrate', 'status', 'thermonitor', 'init', 'import'];
const OFF_THE_MACHINE = ['validate', 'explain', 'simulate', 'fit', 'tune', 'completion'];
/** A daemon that has not printed what the page shows is taken to have said all after this much silence. */
const SILENCE_MS = 3000;

/** A reader at a terminal of a made-up machine, in a checkout of the project. */
export class Session {
  /** The daemon that systemctl has started. */
  service = undefined;

  constructor(files, programs, onEnd) {
    this.programs = programs;
    this.onEnd = onEnd;
    this.machine = makeTree(files);
    for (const folder of ['example-configs', 'packaging'])
      cpSync(join(PROJECT, folder), this.path(folder), { recursive: true });
    mkdirSync(this.path('/etc'), { recursive: true });
  }

  /** Where a path of the page really is. It cannot lead out of the tree. */
  path(file) {
    return this.machine.path(posix.resolve(CHECKOUT, file));
  }

  read(file) {
    return readFileSync(this.path(file), 'utf8');
  }

  write(file, content) {
    this.machine.write(posix.resolve(CHECKOUT, file), content);
  }

  /** Runs one line of a page. Resolves to `{ code, output }`. */
  async type(line, shown = undefined) {
    const substitute = (inner) => (this.programs[`$(${inner})`] ?? fail(`Nothing stands in for $(${inner}).`))(this);
    let output = '';
    for (const pipeline of parseLine(line, substitute)) {
      let last = { code: 0, output: undefined };
      for (const words of pipeline) {
        last = await this.call(words, { input: last.output, shown, isRoot: false });
        if (last.code !== 0) return { code: last.code, output: output + last.output };
      }
      output += last.output;
    }
    return { code: 0, output };
  }

  /** A stand-in returns what it prints, or `{ code, output }`. It throws where the real program would refuse. */
  async call([name, ...args], context) {
    if (!Object.hasOwn(this.programs, name)) fail(`Nothing stands in for "${name}". Add it to the page's programs.`);
    const result = (await this.programs[name](args, this, context)) ?? '';
    return typeof result === 'string' ? { code: 0, output: result } : result;
  }

  /** Runs the built toolkit. A daemon gets a Ctrl-C once it has printed what the page shows. */
  async toolkit(args, { shown = undefined } = {}) {
    const running = this.startToolkit(args);
    if (args[0] !== 'run' || args.includes('--demo') || args.includes('--help')) return running.finished;
    await running.settled(shown);
    return running.stop('SIGINT');
  }

  /** A service runs in /, and starts each line with its priority for the journal in place of the time. */
  startToolkit(args, { isService = false } = {}) {
    const { root } = this.machine;
    if (![...ON_THE_MACHINE, ...OFF_THE_MACHINE, '--help', '--version'].includes(args[0]))
      fail(`The manual's tests do not know whether "thermanager ${args[0]}" needs --root.`);
    if (args.some((word) => /^--root|(^|[/=])\.\.(\/|$)/.test(word))) fail('A page may use neither --root nor "..".');
    const needsRoot = ON_THE_MACHINE.includes(args[0]) ? !args.includes('--demo') : args.includes('--live');
    const words = args.map((word) => word.replace(/^(-\w|--[\w-]+=)?\//, `$1${root}/`));
    if (needsRoot) words.splice(1, 0, '--root', root);

    // One file takes both streams, which keeps their order as a terminal would.
    const screen = join(temporaryDirectory(), 'screen');
    const descriptor = openSync(screen, 'a');
    const { dev, ino } = fstatSync(descriptor);
    const child = spawn(process.execPath, [join(PROJECT, 'bin/run.js'), ...words], {
      cwd: this.path(isService ? '/' : '.'),
      env: { PATH: process.env.PATH, TZ: 'UTC', ...(isService && { JOURNAL_STREAM: `${dev}:${ino}` }) },
      stdio: ['ignore', descriptor, descriptor],
    });
    closeSync(descriptor);
    this.onEnd(() => void child.kill('SIGKILL'));

    // The page shows what the same command prints without --root, whose long path can also wrap a line.
    const output = () =>
      readFileSync(screen, 'utf8')
        .replace(new RegExp(`(validate .*) --root ${root}`, 'g'), '$1 --live')
        .replaceAll(` --root ${root}`, '')
        .replaceAll(` under ${root}`, '')
        .replaceAll(` with\n${root}`, ' with ')
        .replaceAll(root, '');
    const hasEnded = () => child.exitCode !== null || child.signalCode !== null;
    const finished = new Promise((resolve) => child.on('close', (code) => resolve({ code, output: output() })));
    return {
      child,
      output,
      finished,
      hasEnded,
      stop: (signal) => (child.kill(signal), finished),
      /** Waits until the daemon has taken its first decisions and printed these lines, or has fallen silent. */
      async settled(shown = undefined, view = (text) => text) {
        for (let seen = '', since = Date.now(); !hasEnded(); await sleep(20)) {
          if (seen !== output()) [seen, since] = [output(), Date.now()];
          if (!seen.includes(' starts at level ')) continue;
          if (!shown || matches(shown, linesOf(view(seen))) || Date.now() - since > SILENCE_MS) return;
        }
      },
    };
  }
}

export function fail(message) {
  throw new Error(message);
}
