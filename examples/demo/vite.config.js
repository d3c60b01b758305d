import { defineConfig } from "vite";

// The reader's dependency is only imported by a worker. Found late, it would reload the page mid-task.
export default defineConfig({ optimizeDeps: { include: ["csv-parse/browser/esm/sync"] } });
