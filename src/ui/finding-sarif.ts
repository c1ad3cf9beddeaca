import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Finding } from '../core/config/finding.js';
import { CATALOGUE } from '../core/lint/catalogue.js';
import type { FileReport } from '../core/lint/validate.js';

/** A SARIF 2.1.0 log, which code review tools show beside the lines. Its levels have the names of our severities. */
export function sarifReport(reports: FileReport[], version: string) {
  const codes = [...CATALOGUE.keys()];
  const rules = [...CATALOGUE.values()].map(({ code, severity, summary }) => ({
    id: code,
    shortDescription: { text: summary },
    defaultConfiguration: { level: severity },
  }));
  const result = (file: string, { code, severity, line, column, message, hint }: Finding) => ({
    ruleId: code,
    ruleIndex: codes.indexOf(code),
    level: severity,
    message: { text: plainText(`${message} ${hint}`) },
    locations: [
      {
        physicalLocation: { artifactLocation: { uri: uriOf(file) }, region: { startLine: line, startColumn: column } },
      },
    ],
  });
  const failures = reports.flatMap(({ error }) =>
    error ? [{ level: 'error', message: { text: plainText(error.message) } }] : [],
  );
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'thermanager', version, rules } },
        columnKind: 'utf16CodeUnits',
        invocations: [{ executionSuccessful: failures.length === 0, toolExecutionNotifications: failures }],
        results: reports.flatMap(({ file, findings }) => findings.map((finding) => result(file, finding))),
      },
    ],
  };
}

function uriOf(file: string): string {
  return isAbsolute(file)
    ? pathToFileURL(file).href
    : file
        .replace(/^(\.\/)+/, '')
        .split('/')
        .map(encodeURIComponent)
        .join('/');
}

/** In a SARIF message, square brackets make a link and braces a placeholder. A name from a config must be neither. */
function plainText(text: string): string {
  return text.replace(/[[\]]/g, '\\$&').replace(/[{}]/g, '$&$&');
}
