import { homedir, hostname, userInfo } from 'node:os';
import { basename } from 'node:path';
import { orUndefined } from '../core/base/errors.js';
import { makeBugReport } from '../core/bug-report/bug-report.js';
import type { Sysfs } from '../core/system/sysfs.js';
import { renderBugReport } from '../ui/status/bug-report.js';
import { toJson } from '../ui/terminal.js';

/** What `status --report` prints. */
export async function bugReportText(sysfs: Sysfs, config: string | undefined, version: string, asJson: boolean) {
  const { SUDO_USER, DOAS_USER, USER, LOGNAME, THERMANAGER_CONFIG } = process.env;
  // A container's user may have no account.
  const account = [orUndefined(() => userInfo().username), orUndefined(() => basename(homedir()))];
  const report = await makeBugReport(sysfs, {
    config: config ?? (THERMANAGER_CONFIG || undefined),
    versions: { thermanager: version, node: process.versions.node, architecture: process.arch },
    hosts: [hostname()],
    users: [SUDO_USER, DOAS_USER, USER, LOGNAME, ...account].flatMap((name) => name || []),
  });
  return asJson ? toJson(report, 2) : renderBugReport(report);
}
