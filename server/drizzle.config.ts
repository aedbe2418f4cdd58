import { defineConfig } from "drizzle-kit";

export default defineConfig({
  dialect: "postgresql",
  casing: "snake_case",
  schema: "./server/src/platform/db/schema/*.ts",
  out: "./server/migrations",
});
