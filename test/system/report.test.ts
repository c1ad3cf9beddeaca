import { statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { cli } from '../support/cli.js';
import { makeTree } from '../support/files.js';
import { ladderXml, socTrace } from '../support/trace.js';

let browser;
beforeAll(async () => {
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
});
afterAll(() => browser?.close());

/** Writes a report and opens it offline. `problems` collects errors, dialogs and requests for anything else. */
async function openReport(files, args = []) {
  const tree = makeTree({ 'thermanager.xml': ladderXml(), ...files });
  const { code, stderr } = await cli(['simulate', 'trace.csv', '--html', 'report.html', ...args], { cwd: tree.root });
  expect(code, stderr).toBe(0);

  const url = pathToFileURL(tree.path('report.html')).href;
  const page = await (await browser.newContext({ offline: true })).newPage();
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on('dialog', (dialog) => problems.push(dialog.message()) && dialog.dismiss());
  page.on('request', (request) => request.url() !== url && problems.push(request.url()));
  await page.goto(url);

  const pointAt = async (share) => {
    const { x, y, width, height } = await page.locator('.u-over').first().boundingBox();
    await page.mouse.move(x + width * share, y + height / 2, { steps: 3 });
  };
  const captions = () => page.locator('figcaption').evaluateAll((all) => all.map(({ textContent }) => textContent));
  return { page, problems, pointAt, captions, bytes: statSync(tree.path('report.html')).size };
}

test('hover and zoom act on every chart', async () => {
  const { page, problems, pointAt, captions } = await openReport({
    'trace.csv': socTrace([50, 72, 81.5, 60, 60], 100),
  });
  await pointAt(0.6);
  await expect
    .poll(captions)
    .toEqual([expect.stringMatching(/^soc81.5 °Cat (3:59|4:00)/), expect.stringMatching(/^cpulevel 2at/)]);

  await pointAt(0.27);
  await page.mouse.down();
  await pointAt(0.48);
  await page.mouse.up();
  await pointAt(0.9);
  await expect
    .poll(captions)
    .toEqual([expect.stringMatching(/^soc72 °Cat 3:0/), expect.stringMatching(/^cpulevel 1at 3:0/)]);

  await page.getByRole('button', { name: 'Show all' }).click();
  await pointAt(0.9);
  await expect.poll(captions).toEqual([expect.stringMatching(/^soc60 °C/), expect.stringMatching(/^cpulevel 0/)]);
  expect(problems).toEqual([]);
});

test('a million rows make a small page that still draws a peak of one row', async () => {
  const readings = Array.from({ length: 1_000_000 }, (_, row) => (row === 777_777 ? 94 : 50 + (row % 7)));
  const { page, problems, bytes } = await openReport({ 'trace.csv': socTrace(readings, 1) });
  expect(bytes).toBeLessThan(400_000);

  // The line is the only blue in the chart. Its topmost pixel is the peak.
  const peak = await page
    .locator('canvas')
    .first()
    .evaluate((canvas) => {
      const { data, width, height } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      const pixel = data.findIndex((red, at) => at % 4 === 0 && data[at + 2] > red + 60) / 4;
      return { x: (pixel % width) / width, y: pixel / width / height };
    });
  expect(peak.x).toBeCloseTo(0.777, 1);
  expect(peak.y).toBeLessThan(0.2);
  expect(problems).toEqual([]);
});

test("names from the user's files stay text, in a comparison too", async () => {
  const name = '</script><img src=x onerror=alert(1)><!--';
  const xml = ladderXml()
    .replaceAll(/"(soc|cpu)"/g, `"${name.replaceAll('<', '&lt;')}"`)
    .replace(/name="[^"]*" type="cpufreq"/, 'name="cpu" type="cpufreq"')
    .replaceAll(/value resource="&[^"]*"/g, 'value resource="cpu"');
  const files = { 'thermanager.xml': xml, 'b.xml': xml, 'trace.csv': socTrace([50, 72, 'N/A', 60], 5, name) };
  const { page, problems, captions } = await openReport(files, ['--compare', 'b.xml']);
  expect(await captions()).toEqual([name, `${name}A: level`, `${name}B: level`]);
  expect(await page.getByRole('cell', { name, exact: true }).count()).toBe(3);
  expect([await page.locator('img').count(), problems]).toEqual([0, []]);
});
