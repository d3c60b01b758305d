import { defineConfig } from "vite";

// The reader's dependencies are only imported by a worker. Found late, they would reload the page mid-task.
export default defineConfig({
  worker: { format: "es" },
  optimizeDeps: { include: ["csv-parse/browser/esm/sync", "fflate", "saxen"] },
});
