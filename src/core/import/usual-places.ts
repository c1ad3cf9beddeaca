import type { Sysfs } from '../system/sysfs.js';

export const TOOLS = ['fancontrol', 'thinkfan', 'fan2go'] as const;
export type Tool = (typeof TOOLS)[number];

const USUAL_PLACES: Record<Tool, string[]> = {
  fancontrol: ['/etc/fancontrol'],
  thinkfan: ['/etc/thinkfan.yaml', '/etc/thinkfan.conf'],
  fan2go: ['/etc/fan2go/fan2go.yaml', '/root/.fan2go/fan2go.yaml'],
};

/** The other tools' configs on this machine: for each tool, the one that it would read. */
export function findOtherConfigs(sysfs: Sysfs): { tool: Tool; path: string }[] {
  return TOOLS.flatMap((tool) => {
    const path = USUAL_PLACES[tool].find((each) => sysfs.access(each).exists);
    return path === undefined ? [] : { tool, path };
  });
}
