// A model of what Android's init does with an .rc file, after init/service.cpp in AOSP. It runs the real program.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { start } from '../../support/cli.js';
import { PROJECT } from '../../support/files.js';

/** Each section has the words of its first line, and those of each line below it. */
export function readRc(name) {
  const sections = [];
  for (const line of readFileSync(join(PROJECT, 'packaging/android', name), 'utf8').split('\n')) {
    const words = line.replace(/#.*/, '').split(' ').filter(Boolean);
    if (['on', 'service'].includes(words[0])) sections.push({ head: words, lines: [] });
    else if (words.length > 0) sections.at(-1).lines.push(words);
  }
  const [services, actions] = ['service', 'on'].map((kind) => sections.filter(({ head }) => head[0] === kind));
  return {
    services: services.map(({ head: [, name, program, ...args], lines }) => {
      const options = Object.fromEntries(lines.map(([option, ...values]) => [option, values]));
      return { name, program, args, options };
    }),
    actions: actions.map(({ head, lines }) => ({ trigger: head[1], commands: lines })),
  };
}

export class Init {
  /** Each state that a service has entered, as `NAME=STATE`. */
  states = [];
  /** The latest process of each service. */
  processes = new Map();
  #stopped = new Set();

  constructor(rc, tree) {
    Object.assign(this, rc, { tree });
  }

  trigger(event) {
    for (const { commands } of this.actions.filter(({ trigger }) => trigger === event))
      for (const [command, name] of commands) this[command](name);
  }

  startClass(wanted) {
    for (const { name, options } of this.services)
      if (options.class?.includes(wanted) && !options.disabled) this.start(name);
  }

  mkdir(path) {
    this.tree.write(`${path}/.made-by-init`, '');
  }

  /** The real one also starts a service that is "restarting", 5 s after its last start. */
  start(name) {
    const { args, options } = this.services.find((service) => service.name === name);
    const inTree = args.map((arg) => (arg.startsWith('/') ? this.tree.path(arg) : arg));
    const running = start([...inTree, '--root', this.tree.root]);
    this.processes.set(name, running);
    this.#stopped.delete(name);
    this.#enter(name, 'running');
    void running.finished.then(() => {
      this.#enter(name, options.oneshot || this.#stopped.has(name) ? 'stopped' : 'restarting');
    });
  }

  stop(name) {
    this.#stopped.add(name);
    this.processes.get(name).child.kill('SIGKILL');
    this.#enter(name, 'stopping');
  }

  #enter(name, state) {
    this.states.push(`${name}=${state}`);
    this.trigger(`property:init.svc.${name}=${state}`);
  }
}
