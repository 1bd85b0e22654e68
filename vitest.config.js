import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** These replace modules, so each needs a process of its own. */
const MOCKING = ['test/base/executor/resume.test.ts'];

const common = {
  setupFiles: 'test/support/yosys.ts',
  env: { ORT_DISABLE_TELEMETRY: '1' },
  // To optimize Yosys takes longer than its work on the small designs here.
  execArgv: ['--wasm-tiering-budget=1000000000'],
  restoreMocks: true,
  unstubEnvs: true,
  // Synthesis takes seconds, and far longer on a loaded machine.
  testTimeout: 180_000,
  hookTimeout: 180_000,
};

export default defineConfig({
  test: {
    globalSetup: 'test/support/setup.ts',
    // One more than the cores, since some files mostly wait for other processes.
    maxWorkers: availableParallelism() + 1,
    projects: [
      // Files that share a process share the loaded modules and the compiled Yosys.
      {
        test: { ...common, name: 'shared', include: ['test/**/*.test.ts'], exclude: MOCKING, isolate: false },
      },
      { test: { ...common, name: 'alone', include: MOCKING } },
    ],
  },
});
