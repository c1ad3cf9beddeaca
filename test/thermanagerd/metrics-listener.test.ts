/** @module-tag daemon */
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { boardConfig } from '../support/board.js';
import { eventually, start } from '../support/cli.js';
import { hotBoard } from '../support/hot-board.js';
import { countDescriptors } from '../support/processes.js';

const REQUEST = 'GET /metrics HTTP/1.1\r\nHost: localhost\r\n\r\n';
const READING = 'thermanager_sensor_up{sensor="soc"} 1';

async function serve(onEnd, address = '0', board = hotBoard()) {
  const daemon = start(['run', '--root', board.root, '--interval', '100', '--metrics', address], { onEnd });
  const port = await eventually(() => Number(/Metrics are at http:\/\/127\.0\.0\.1:(\d+)/.exec(daemon.stderr)[1]));
  await board.becomesDriven();

  /** `answer` resolves to all that came before the connection closed. */
  async function call() {
    const socket = connect({ port, host: '127.0.0.1', noDelay: true }).on('error', () => undefined);
    onEnd(() => void socket.destroy());
    const chunks = [];
    socket.on('data', (chunk) => chunks.push(chunk));
    const answer = new Promise((resolve) => socket.on('close', () => resolve(Buffer.concat(chunks).toString())));
    await Promise.race([new Promise((resolve) => socket.on('connect', resolve)), answer]);
    return { socket, answer };
  }
  async function ask(request) {
    const { socket, answer } = await call();
    socket.write(request);
    return answer;
  }
  const descriptors = () => countDescriptors(daemon.child.pid, 'socket');
  return { board, daemon, port, call, ask, descriptors };
}

test.concurrent('each request gets its status, whatever it holds', async ({ onTestFinished }) => {
  const { ask, daemon } = await serve(onTestFinished);
  const cases = [
    [REQUEST, 200],
    ['GET /metrics?x=1 HTTP/1.0\r\n\r\n', 200],
    ['GET /metrics HTTP/1.1\n\n', 200],
    [`\r\n${REQUEST}`, 200],
    [REQUEST + REQUEST, 200],
    [`GET /metrics HTTP/1.1\r\nCookie: ${'x'.repeat(15_000)}\r\n\r\n`, 200],
    [Buffer.from('GET /metrics HTTP/1.1\r\nX: \xff\xfe\0\r\n\r\n', 'latin1'), 200],
    ['GET / HTTP/1.1\r\n\r\n', 404],
    ['GET /metrics/../status.json HTTP/1.1\r\n\r\n', 404],
    [`POST /metrics HTTP/1.1\r\nContent-Length: 1000000\r\n\r\n${'x'.repeat(1_000_000)}`, 405],
    ['GET /metrics\r\n\r\n', 400],
    ['PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n', 400],
    [Buffer.from('\x16\x03\x01\0\xff\n\n', 'latin1'), 400],
    [`GET /${'x'.repeat(1_000_000)}`, 400],
    [' '.repeat(20_000), 400],
  ];
  for (const [request, status] of cases) {
    const statuses = (await ask(request)).match(/(?<=^HTTP\/1\.1 )\d+/gm);
    expect(statuses, JSON.stringify(String(request).slice(0, 50))).toEqual([String(status)]);
  }
  expect(await daemon.stop()).toMatchObject({ code: 0, stderr: expect.not.stringMatching(/error/i) });
});

test.concurrent('a large answer arrives whole at a slow reader, and HEAD has no body', async ({ onTestFinished }) => {
  const board = hotBoard();
  // Each name is in several lines, which together fill the reader's window.
  const names = Array.from({ length: 20 }, (_, index) => '温'.repeat(1000) + index);
  const resources = names.map((name) => `<resource name="${name}" type="tz" zone="soc"/>`).join('');
  const rest = names.map((name) => `<configuration sensor="${name}"/>`).join('');
  board.write('etc/thermanager.xml', boardConfig({ resources, rest }));
  const { ask, call } = await serve(onTestFinished, '0', board);
  const { socket, answer } = await call();
  socket.pause().write(REQUEST);
  await board.followsHeat();
  socket.resume();
  const [head, body] = (await answer).split('\r\n\r\n');
  expect(head).toContain(`Content-Length: ${Buffer.byteLength(body)}\r\n`);
  expect(body.includes(`thermanager_sensor_up{sensor="${names.at(-1)}"} 1`)).toBe(true);
  expect(await ask(REQUEST.replace('GET', 'HEAD'))).toMatch(/^HTTP\/1.1 200 OK\r\n(.+\r\n)+\r\n$/);
});

test.concurrent('a request may come a byte at a time, and its sender may half-close', async ({ onTestFinished }) => {
  const { call } = await serve(onTestFinished);
  const { socket, answer } = await call();
  for (const character of REQUEST.slice(0, -1)) await pause(5, socket.write(character));
  socket.end('\n');
  expect(await answer).toContain(READING);
});

test.concurrent('callers that come and go leave no descriptor behind', async ({ onTestFinished }) => {
  const { ask, call, descriptors, board } = await serve(onTestFinished);
  const before = descriptors();
  const manners = [
    (socket) => socket.destroy(),
    (socket) => socket.resetAndDestroy(),
    (socket) => socket.end('GET /met'),
    (socket) => socket.write(REQUEST, () => socket.resetAndDestroy()),
    (socket) => socket.write(REQUEST),
  ];
  for (let round = 0; round < 40; round++) {
    await Promise.all(manners.map((behave) => call().then(({ socket, answer }) => (behave(socket), answer))));
  }
  await eventually(() => expect(descriptors()).toBeLessThanOrEqual(before));
  expect(await ask(REQUEST)).toContain(READING);
  await board.followsHeat();
});

test.concurrent('callers that trickle get 16 places for 30 s, and never delay cooling', async ({ onTestFinished }) => {
  const { ask, call, board } = await serve(onTestFinished);
  const callers = [];
  while (callers.length < 100) callers.push(await call());
  const open = () => callers.filter(({ socket }) => !socket.destroyed);
  const trickle = setInterval(() => open().forEach(({ socket }) => socket.write('x')), 500);
  onTestFinished(() => clearInterval(trickle));
  await eventually(() => expect(open()).toHaveLength(16));
  await board.followsHeat();
  expect(new Set(await Promise.all(callers.map(({ answer }) => answer)))).toEqual(new Set(['']));
  expect(await ask(REQUEST)).toContain(READING);
});

test.concurrent('it stops with a caller waiting, and its port is free at once', async ({ onTestFinished }) => {
  const first = await serve(onTestFinished);
  await first.ask(REQUEST);
  await first.call();
  expect((await first.daemon.stop()).code).toBe(0);
  const second = await serve(onTestFinished, `127.0.0.1:${first.port}`);
  expect(await second.ask(REQUEST)).toContain(READING);
});

test.concurrent('a port that is taken is logged, and cooling goes on', async ({ onTestFinished: onEnd }) => {
  const [board, rival] = [hotBoard(), createServer().listen(0, '127.0.0.1')];
  onEnd(() => void rival.close());
  await once(rival, 'listening');
  const daemon = start([...board.runArgs, '--metrics', String(rival.address().port)], { onEnd });
  await eventually(() => expect(daemon.stderr).toMatch(/Cannot serve metrics: .*in use.*Cooling goes on/));
  await board.followsHeat();
});
