export { isClassic } from "./dialect.js";
export { migrate, type Migration, type MigrationWarning } from "./migrate.js";
