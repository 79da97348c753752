export { executeQuery, type ExecuteQueryOptions, type ExecuteQueryResult } from "./execute-query.js";
