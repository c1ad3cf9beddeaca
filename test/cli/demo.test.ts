import { existsSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startDemoBoard } from '../../src/cli/demo.js';
import { loadConfig } from '../../src/core/lint/load.js';
import { makeTree } from '../support/files.js';

test('the tree answers to the cap and the fan, and goes when the board stops', () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const board = startDemoBoard();
  const tree = makeTree({}, board.root);
  const temperature = () => Number(tree.read('sys/class/thermal/thermal_zone0/temp'));
  expect(loadConfig(board.configFile).findings).toEqual([]);

  vi.advanceTimersByTime(6000);
  const hot = temperature();
  tree.write('sys/devices/system/cpu/cpufreq/policy0/scaling_max_freq', 600_000);
  tree.write('sys/class/hwmon/hwmon0/pwm1_enable', 1);
  tree.write('sys/class/hwmon/hwmon0/pwm1', 255);
  vi.advanceTimersByTime(3000);
  expect(board.isLoaded()).toBe(true);
  expect(temperature()).toBeLessThan(hot - 10_000);
  expect(tree.read('sys/class/hwmon/hwmon0/fan1_input')).toBe('5000');
  expect(tree.read('sys/devices/system/cpu/cpufreq/policy0/scaling_cur_freq')).toBe('600000');
  expect(tree.read('proc/stat')).toMatch(/^cpu {2}900 0 0 0 /);

  vi.advanceTimersByTime(2000);
  expect(board.isLoaded()).toBe(false);
  board.stop();
  expect(existsSync(board.root)).toBe(false);
});
