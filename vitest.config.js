import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.{js,ts}"],
    // A test without a tag is in the quick tier, which is what `npm test` runs.
    tags: [
      { name: "statistical", description: "Checks a rate, a distribution or a property over many seeded runs." },
      { name: "system", description: "Needs Redis, Chromium, Python, many processes, a long wait or a large input." },
    ],
    testTimeout: 120_000,
    hookTimeout: 180_000,
    // One more than two cores, since the tests of queues and programs spend much of their time waiting.
    maxWorkers: 3,
    // Tests run the built package as Node loads it, not a transformed copy.
    server: { deps: { external: [/\/dist\//] } },
  },
});
