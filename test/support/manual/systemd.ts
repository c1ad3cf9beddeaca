// Stand-ins for systemctl and journalctl. They know the units in the tree, and run the real daemon as the service.
import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { eventually } from '../cli.js';
import { PROJECT } from '../files.js';
import { fail } from './session.js';

const UNIT = 'thermanager.service';
const PRIORITIES = ['emerg', 'alert', 'crit', 'err', 'warning', 'notice', 'info', 'debug'];
const UNIT_FOLDERS = ['/etc/systemd/system', '/usr/lib/systemd/system'];

/** The files of a machine on which the service is installed, for a page that starts from there. */
export const installedService = () => ({
  [`usr/lib/systemd/system/${UNIT}`]: readFileSync(join(PROJECT, 'packaging/thermanagerd', UNIT), 'utf8'),
});

function findUnit(name, session) {
  const unit = name.includes('.') ? basename(name) : `${name}.service`;
  const places = name.startsWith('/') ? [name] : UNIT_FOLDERS.map((folder) => `${folder}/${unit}`);
  if (!places.some((place) => existsSync(session.path(place)))) fail(`There is no unit ${name} on this machine.`);
  return unit;
}

const isActive = ({ service }) => service !== undefined && !service.hasEnded();

async function start(session) {
  if (isActive(session)) return;
  const defaults = existsSync(session.path('/etc/default/thermanager')) ? session.read('/etc/default/thermanager') : '';
  const setting = (name) => new RegExp(`^${name}="?([^"\n]*)`, 'm').exec(defaults)?.[1].split(' ') ?? [];
  const service = session.startToolkit(['run', ...setting('THERMANAGER_CONFIG'), ...setting('THERMANAGER_OPTIONS')], {
    isService: true,
  });
  session.service = service;
  await service.settled();
  if (service.hasEnded()) fail(`The service did not start:\n${service.output()}`);
  await eventually(() => session.read('/run/thermanager/status.json'));
}

async function stop(session) {
  const { code, output } = isActive(session) ? await session.service.stop('SIGTERM') : { code: 0, output: '' };
  if (code !== 0) fail(`The service did not stop cleanly:\n${output}`);
}

async function reload(session) {
  if (!isActive(session)) fail('The service is not running, so it cannot reload.');
  const before = session.service.output().length;
  session.service.child.kill('SIGHUP');
  const answer = await eventually(() => /.*reload.*/i.exec(session.service.output().slice(before))[0]);
  if (answer.startsWith('<3>')) fail(answer);
}

const VERBS = {
  start,
  stop,
  link: () => undefined,
  reload,
  restart: (session) => stop(session).then(() => start(session)),
  enable: (session, now) => now && start(session),
  disable: (session, now) => now && stop(session),
};

export async function systemctl(args, session, { isRoot }) {
  const { values, positionals } = parseArgs({ args, options: { now: { type: 'boolean' } }, allowPositionals: true });
  const [verb, ...names] = positionals;
  const units = names.map((name) => findUnit(name, session));
  if (verb === 'is-active' && units.join() === UNIT)
    return isActive(session) ? 'active\n' : { code: 3, output: 'inactive\n' };
  if (!isRoot) fail(`"systemctl ${verb}" needs sudo.`);
  if (verb === 'daemon-reload') return;
  if (!Object.hasOwn(VERBS, verb) || units.length === 0) fail(`Nothing stands in for "systemctl ${args.join(' ')}".`);
  if (units.includes(UNIT)) await VERBS[verb](session, values.now);
  if (['enable', 'link'].includes(verb) && names[0].startsWith('/'))
    session.write(`${UNIT_FOLDERS[0]}/${UNIT}`, session.read(names[0]));
}

/** Prints the service's messages as `-o cat` does, and so allows a page to show them only with that flag. */
export async function journalctl(args, session, { shown }) {
  const text = (short) => ({ type: 'string', short }) as const;
  const flag = (short) => ({ type: 'boolean', short }) as const;
  const options = { unit: text('u'), output: text('o'), priority: text('p'), follow: flag('f'), boot: flag('b') };
  const { values } = parseArgs({ args, options });
  if (findUnit(values.unit ?? fail('Name the unit.'), session) !== UNIT) fail(`Only ${UNIT} has a journal here.`);
  const least = PRIORITIES.indexOf(values.priority ?? 'debug');
  if (least < 0) fail(`"${values.priority}" is no priority.`);
  if (!shown) return;
  if (values.output !== 'cat') fail('To show the journal, use -o cat.');
  const view = (log) => log.replace(/^<(\d)>(.*\n)/gm, (_, priority, line) => (Number(priority) <= least ? line : ''));
  await session.service.settled(shown, view);
  return view(session.service.output());
}
