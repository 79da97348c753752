export { isClassic } from "./dialect.js";
export { hasEarlyHeader, migrate, type Migration, type MigrationWarning } from "./migrate.js";
