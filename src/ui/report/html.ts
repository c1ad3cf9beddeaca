import { createHash } from 'node:crypto';
import type { Simulation } from '../../core/sim/observe/session.js';
import { NO_DAEMON } from '../../core/sim/plant/no-daemon.js';
import {
  describeLimits,
  describeSimulation,
  type RunFinding,
  findingsOf,
  verdictFinding,
} from '../simulation/findings.js';
import { describeRest, type Section, SIDES, summarySections, timelineSection } from '../simulation/sections.js';
import { printable } from '../terminal.js';
import { script, style } from './assets.js';
import { pageDataOf } from './charts.js';

/** Every report starts like this, which is how an old one is told from a file that must not be replaced. */
export const REPORT_START = '<!doctype html>\n<html lang="en" data-report="thermanager">';

function escape(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** One file that needs no network, and whose policy lets no script run but its own. */
export function renderReport(simulation: Simulation): string {
  const title = escape(describeSimulation(simulation));
  const findings = [...findingsOf(simulation), ...simulation.verdicts.map(verdictFinding)];
  const data = JSON.stringify(pageDataOf(simulation)).replaceAll('<', '\\u003c');
  const hash = createHash('sha256').update(script).digest('base64');
  return `${REPORT_START}
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${hash}'">
<title>${title}</title>
<style>${style}</style>
</head>
<body>
<h1>${title}</h1>
<p class="note">${escape(describeLimits(simulation))}</p>
<ul class="findings">${findings.map(renderFinding).join('')}</ul>
<h2>Temperatures and levels</h2>
<p class="note">Drag across a chart to zoom in. <button id="reset" type="button" disabled>Show all</button> ${describeDetail(simulation)}</p>
<noscript><p>The charts need JavaScript.</p></noscript>
<div id="charts"></div>
<h2>Summary</h2>
<div class="tables">${summarySections(simulation).map(renderSection).join('\n')}</div>
${renderNotices(simulation.notices)}
${renderTimelines(simulation)}
<script id="data" type="application/json">${data}</script>
<script>${script}</script>
</body>
</html>
`;
}

function describeDetail({ runs, source }: Simulation): string {
  const stride = Math.max(...runs.map(({ charts }) => charts?.stride ?? 1));
  const thresholds =
    runs.length > 1 && runs.every(({ config }) => config !== NO_DAEMON)
      ? 'The bands start at the thresholds of A, and the dashes are those of B.'
      : 'Each band starts at a threshold.';
  const samples = source.kind === 'replay' ? 'samples' : 'polls';
  return stride > 1
    ? `${thresholds} Of every ${stride} ${samples}, the lowest, highest and last are drawn.`
    : thresholds;
}

function renderFinding({ tone, text }: RunFinding): string {
  return `<li class="${tone}">${escape(text)}</li>`;
}

function renderSection({ columns, rows }: Section): string {
  const renderRow = (cells: string[], tag: string) =>
    `<tr>${cells.map((cell, index) => `<${tag}${columns[index]?.align === 'right' ? ' class="number"' : ''}>${escape(cell)}</${tag}>`).join('')}</tr>`;
  const titles = columns.map(({ title }) => title);
  return `<table><thead>${renderRow(titles, 'th')}</thead><tbody>${rows.map((row) => renderRow(row, 'td')).join('\n')}</tbody></table>`;
}

function renderNotices(notices: string[]): string {
  if (notices.length === 0) return '';
  return `<h2>What was assumed</h2>\n<ul>${notices.map((notice) => `<li>${escape(notice)}</li>`).join('')}</ul>`;
}

function renderTimelines({ runs }: Simulation): string {
  const timelines = runs.map((run, side) => {
    if (run.eventCount === 0) return '';
    const rest = describeRest(run, Infinity);
    const heading = `<h2>Timeline${runs.length > 1 ? ` of ${SIDES[side]}` : ''}</h2>`;
    const table = renderSection(timelineSection(run, Infinity));
    return `${heading}\n<div class="timeline">${table}</div>${rest ? `<p class="note">${rest}</p>` : ''}`;
  });
  return timelines.join('\n');
}
