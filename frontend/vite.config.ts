import { defineConfig } from "vite";

export default defineConfig({
  build: {
    outDir: "../backend/muloop/server/static",
    emptyOutDir: true,
    // three.js is one large chunk, loaded only by the scenes that need it.
    chunkSizeWarningLimit: 800,
  },
});
