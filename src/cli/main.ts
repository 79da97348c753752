#!/usr/bin/env node
import { dispatch } from "./dispatch.js";
import { exit } from "./terminal.js";

await exit(await dispatch(process.argv.slice(2)));
